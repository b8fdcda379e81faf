" Where trees and code go on the screen. A tree's buffer has b:calltree_place, `Placement` in
" src/editor/protocol.ts.

let s:SPLITS = {'left': 'topleft vertical', 'right': 'botright vertical', 'top': 'topleft', 'bottom': 'botright'}
let s:MOVES = {'left': 'H', 'right': 'L', 'top': 'K', 'bottom': 'J'}
let s:HIGHLIGHTS = {
      \ 'Root': 'Title', 'Name': 'Function', 'Scope': 'Comment', 'Guide': 'NonText', 'Marker': 'Special',
      \ 'Edge': 'Type', 'Guess': 'WarningMsg', 'Count': 'Number', 'Note': 'Comment',
      \ 'Folder': 'CallTreePlace', 'Place': 'Comment', 'Preview': 'Search', 'Folded': 'CallTreeName'}
let s:tabs = 0

function! calltree#window#highlights() abort
  for [group, link] in items(s:HIGHLIGHTS)
    execute 'highlight default link CallTree' . group link
  endfor
  highlight default CallTreePath term=underline cterm=bold,underline gui=bold,underline
  return keys(s:HIGHLIGHTS) + ['Path']
endfunction

" A number for the current tab page, which stays the same when tab pages move.
function! calltree#window#tab() abort
  if !exists('t:calltree_tab')
    let s:tabs += 1
    let t:calltree_tab = s:tabs
  endif
  return t:calltree_tab
endfunction

" Whether a buffer is a tree that was made for the current tab page.
function! calltree#window#is_at_home(buffer) abort
  return get(getbufvar(a:buffer, 'calltree_place', {}), 'tab') == calltree#window#tab()
endfunction

" The id of a tree's window in its own tab page, or 0.
function! calltree#window#find(buffer) abort
  let tab = s:home_of(a:buffer)
  return get(filter(win_findbuf(a:buffer), 'win_id2tabwin(v:val)[0] == tab'), 0)
endfunction

" Opens a window on a tree's buffer, in the tree's tab page, enters it and returns its id.
function! calltree#window#open(buffer) abort
  call calltree#window#highlights()
  augroup calltree_window
    autocmd!
    autocmd ColorScheme * call calltree#window#highlights()
    autocmd VimResized,TabEnter * call s:report_screen()
    autocmd TabClosed * call timer_start(0, {-> s:wipe_homeless()})
    autocmd QuitPre * ++nested call s:before_quit()
  augroup END

  execute s:home_of(a:buffer) . 'tabnext'
  let place = getbufvar(a:buffer, 'calltree_place')
  let trees = s:tree_windows()
  if empty(trees)
    execute 'keepalt' s:SPLITS[place.position] place.size . 'split'
  else
    " A kept tree shares its side of the screen, so that the code keeps its room.
    call win_gotoid(trees[-1])
    execute 'keepalt belowright' (s:is_beside(place) ? 'split' : 'vsplit')
  endif
  execute 'silent keepalt keepjumps buffer' a:buffer
  let [&l:winfixwidth, &l:winfixheight] = [s:is_beside(place), !s:is_beside(place)]
  setlocal nonumber norelativenumber nowrap nolist nospell nodiff noscrollbind nocursorbind
  setlocal cursorline nocursorcolumn colorcolumn= signcolumn=no
  setlocal foldenable foldcolumn=0 foldminlines=1 foldlevel=999
  let &l:statusline = ' %{get(b:, "calltree_title", "")}%=%{&cmdheight ? "" : calltree#status()}  g? help %<'
  return win_getid()
endfunction

" Gives the trees of the current tab page another place, for a screen of another size.
function! calltree#window#fit(place) abort
  if a:place.tab != calltree#window#tab()
    return
  endif
  let [windows, here, previous] = [s:tree_windows(), win_getid(), win_getid(winnr('#'))]
  let moves = !empty(windows) && getbufvar(winbufnr(windows[0]), 'calltree_place').position !=# a:place.position
  for buffer in filter(s:tree_buffers(), 'calltree#window#is_at_home(v:val)')
    call setbufvar(buffer, 'calltree_place', a:place)
  endfor
  let is_beside = s:is_beside(a:place)
  for window in winnr('$') > len(windows) ? windows : []
    noautocmd call win_gotoid(window)
    if moves
      let [&l:winfixwidth, &l:winfixheight] = [is_beside, !is_beside]
      if window == windows[0]
        execute 'wincmd' s:MOVES[a:place.position]
      elseif exists('*win_splitmove')
        call win_splitmove(window, windows[0], {'vertical': !is_beside, 'rightbelow': 1})
      endif
    endif
    " A window that the user has moved to another side stays as they left it.
    if is_beside ? winwidth(0) < &columns : winnr('k') != winnr('j')
      execute (is_beside ? 'vertical ' : '') . 'resize' a:place.size
    endif
  endfor
  if moves && &equalalways
    wincmd =
  endif
  noautocmd call win_gotoid(previous)
  noautocmd call win_gotoid(here)
  call calltree#native('tree', 'report_widths')
endfunction

" For a buffer that has only the name of a tree, as a restored session leaves it.
function! calltree#window#discard(buffer) abort
  call timer_start(0, {-> s:is_tree_buffer(a:buffer) ? 0 : execute('silent! bwipeout! ' . a:buffer)})
endfunction

" Closes the windows of a tree in this tab page, and says whether it had any.
function! calltree#window#close(buffer) abort
  if bufwinnr(a:buffer) < 0
    return v:false
  endif
  call calltree#preview#close()
  if bufnr('') == a:buffer
    call calltree#window#enter_code()
  endif
  while bufwinnr(a:buffer) > 0
    execute bufwinnr(a:buffer) . 'close'
  endwhile
  return v:true
endfunction

" Goes to a window that shows code: this one, the last one, any, or else a new one.
function! calltree#window#enter_code() abort
  let others = filter([winnr(), winnr('#')] + range(1, winnr('$')), 's:is_free(v:val)')
  " A start screen or the like will do, if there is no window on a file.
  let numbers = filter(copy(others), 'getwinvar(v:val, "&buftype") ==# ""') + others
  if empty(numbers)
    topleft new
  else
    call win_gotoid(win_getid(numbers[0]))
  endif
endfunction

" The columns for text in a buffer's window, or 0 if it has none.
function! calltree#window#width(buffer) abort
  let windows = filter([bufwinid(a:buffer)], 'v:val > 0') + win_findbuf(a:buffer)
  return empty(windows) ? 0 : winwidth(windows[0]) - get(getwininfo(windows[0])[0], 'textoff')
endfunction

function! s:report_screen() abort
  if !empty(filter(s:tree_buffers(), 'calltree#window#is_at_home(v:val)'))
    call calltree#send({'type': 'screen', 'context': calltree#context#get(0)})
  endif
endfunction

" With the last window of code go the trees and their preview. They come back if it stays after all.
function! s:before_quit() abort
  let here = win_getid()
  let staying = filter(range(1, winnr('$')),
        \ '!s:is_tree(v:val) && !s:is_floating(v:val) && !getwinvar(v:val, "calltree_preview")')
  let buffers = map(s:tree_windows(), 'winbufnr(v:val)')
  if staying != [winnr()] || empty(buffers) || getcmdwintype() !=# ''
    return
  endif
  let fates = map(copy(buffers), '[v:val, getbufvar(v:val, "&bufhidden")]')
  for buffer in buffers
    call setbufvar(buffer, '&bufhidden', 'hide')
    call calltree#window#close(buffer)
  endfor
  call timer_start(0, {-> s:after_quit(here, fates)})
endfunction

function! s:after_quit(window, fates) abort
  for [buffer, fate] in filter(a:fates, 'bufloaded(v:val[0])')
    call setbufvar(buffer, '&bufhidden', fate)
    if win_id2win(a:window) > 0
      call calltree#native('tree', 'reopen', buffer)
    endif
  endfor
endfunction

function! s:wipe_homeless() abort
  let tabs = map(gettabinfo(), 'get(v:val.variables, "calltree_tab")')
  for buffer in s:tree_buffers()
    if index(tabs, getbufvar(buffer, 'calltree_place').tab) < 0 && empty(win_findbuf(buffer))
      silent! execute 'bwipeout!' buffer
    endif
  endfor
endfunction

" The number of a tree's tab page; if that is gone, of the current one.
function! s:home_of(buffer) abort
  let tab = getbufvar(a:buffer, 'calltree_place').tab
  return get(filter(range(1, tabpagenr('$')), 'gettabvar(v:val, "calltree_tab", 0) == tab'), 0, tabpagenr())
endfunction

function! s:is_beside(place) abort
  return a:place.position ==# 'left' || a:place.position ==# 'right'
endfunction

function! s:tree_buffers() abort
  return calltree#native('tree', 'buffers')
endfunction

function! s:tree_windows() abort
  return map(filter(range(1, winnr('$')), 's:is_tree(v:val)'), 'win_getid(v:val)')
endfunction

function! s:is_tree_buffer(buffer) abort
  return index(s:tree_buffers(), a:buffer) >= 0
endfunction

function! s:is_tree(number) abort
  return has_key(getbufvar(winbufnr(a:number), ''), 'calltree_title')
endfunction

function! s:is_floating(number) abort
  return has('nvim') && nvim_win_get_config(win_getid(a:number)).relative !=# ''
endfunction

function! s:is_free(number) abort
  return a:number > 0 && !s:is_tree(a:number) && !getwinvar(a:number, '&previewwindow')
        \ && getwinvar(a:number, '&buftype') !~# 'quickfix\|help\|terminal\|prompt'
        \ && !(exists('+winfixbuf') && getwinvar(a:number, '&winfixbuf'))
        \ && !s:is_floating(a:number)
endfunction
