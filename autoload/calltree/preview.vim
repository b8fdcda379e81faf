" The preview window. Once it has shown a row's place, it follows the cursor in the tree.

" A key that is held down should not load every file on its way.
let s:REST_MS = 40
let s:timer = -1

" The cursor stays where it is.
function! calltree#preview#show(place) abort
  let [here, code] = [win_getid(), 0]
  try
    call calltree#jump#check(a:place)
    call calltree#window#enter_code()
    let code = win_getid()
    if !win_gotoid(s:window())
      keepalt aboveleft split
      setlocal previewwindow
      let w:calltree_preview = 1
    endif
    call calltree#jump#show(a:place)
    normal! zz
    silent! call matchdelete(w:calltree_match)
    let w:calltree_match = matchadd('CallTreePreview', '\%' . line('.') . 'l\%' . col('.') . 'c\(\k\+\|.\)')
    let w:calltree_shown = a:place
  catch
    call calltree#message#exception()
  finally
    noautocmd call win_gotoid(code)
    call win_gotoid(here)
  endtry
endfunction

" For each move of the cursor in a tree.
function! calltree#preview#follow() abort
  call timer_stop(s:timer)
  if !empty(s:shown())
    let s:timer = timer_start(s:REST_MS, {-> s:catch_up()})
  endif
endfunction

" Only a preview window that we opened.
function! calltree#preview#close() abort
  let window = s:window()
  if window != 0 && getwinvar(window, 'calltree_preview', 0)
    silent! execute win_id2win(window) . 'hide'
  endif
endfunction

function! s:catch_up() abort
  if exists('b:calltree_title') && mode(1) ==# 'n' && !empty(s:shown())
    let place = calltree#actions#place()
    if !empty(place) && place !=# s:shown()
      call calltree#preview#show(place)
    endif
  endif
endfunction

function! s:shown() abort
  return s:window() == 0 ? {} : getwinvar(s:window(), 'calltree_shown', {})
endfunction

function! s:window() abort
  let numbers = filter(range(1, winnr('$')), 'getwinvar(v:val, "&previewwindow")')
  return empty(numbers) ? 0 : win_getid(numbers[0])
endfunction
