" Where trees and code go on the screen.

let s:SPLITS = {'left': 'topleft vertical', 'right': 'botright vertical', 'top': 'topleft', 'bottom': 'botright'}
let s:HIGHLIGHTS = {
      \ 'Root': 'Title', 'Name': 'Function', 'Scope': 'Comment', 'Guide': 'NonText', 'Marker': 'Special',
      \ 'Edge': 'Type', 'Guess': 'WarningMsg', 'Count': 'Number', 'Note': 'Comment',
      \ 'Folder': 'CallTreePlace', 'Place': 'Comment', 'Preview': 'Search', 'Folded': 'CallTreeName'}

function! calltree#window#highlights() abort
  for [group, link] in items(s:HIGHLIGHTS)
    execute 'highlight default link CallTree' . group link
  endfor
  highlight default CallTreePath term=underline cterm=bold,underline gui=bold,underline
  return keys(s:HIGHLIGHTS) + ['Path']
endfunction

" Opens a window on a tree's buffer, enters it and returns its id.
function! calltree#window#open(buffer, position, size) abort
  call calltree#window#highlights()
  autocmd! calltree ColorScheme * call calltree#window#highlights()

  let is_beside = a:position ==# 'left' || a:position ==# 'right'
  let trees = filter(range(1, winnr('$')), 's:is_tree(v:val)')
  if empty(trees)
    execute 'keepalt' s:SPLITS[a:position] a:size . 'split'
  else
    " A kept tree shares its side of the screen, so that the code keeps its room.
    call win_gotoid(win_getid(trees[-1]))
    execute 'keepalt belowright' (is_beside ? 'split' : 'vsplit')
  endif
  execute 'silent keepalt keepjumps buffer' a:buffer
  let [&l:winfixwidth, &l:winfixheight] = [is_beside, !is_beside]
  setlocal nonumber norelativenumber nowrap nolist nospell nodiff noscrollbind nocursorbind
  setlocal cursorline nocursorcolumn colorcolumn= signcolumn=no
  setlocal foldenable foldcolumn=0 foldminlines=1 foldlevel=999
  let &l:statusline = ' %{get(b:, "calltree_title", "")}%=%{&cmdheight ? "" : calltree#status()}  g? help %<'
  return win_getid()
endfunction

" Closes the windows of a tree in this tab page, and says whether it had any.
function! calltree#window#close(buffer) abort
  if bufwinnr(a:buffer) < 0
    return v:false
  endif
  call calltree#jump#close_preview()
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

function! s:is_tree(number) abort
  return has_key(getbufvar(winbufnr(a:number), ''), 'calltree_title')
endfunction

function! s:is_free(number) abort
  return a:number > 0 && !s:is_tree(a:number) && !getwinvar(a:number, '&previewwindow')
        \ && getwinvar(a:number, '&buftype') !~# 'quickfix\|help\|terminal\|prompt'
        \ && !(exists('+winfixbuf') && getwinvar(a:number, '&winfixbuf'))
        \ && !(has('nvim') && nvim_win_get_config(win_getid(a:number)).relative !=# '')
endfunction
