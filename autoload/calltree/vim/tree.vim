" Vim's tree buffers. Each has b:calltree_tree, which holds the rows that the backend drew.

" By the backend's id.
let s:trees = {}

function! calltree#vim#tree#draw(draw) abort
  let reveal = get(a:draw, 'reveal', {})
  if !has_key(s:trees, a:draw.tree)
    if empty(reveal)
      return
    endif
    let s:trees[a:draw.tree] = s:create(a:draw.tree)
  endif
  let tree = s:trees[a:draw.tree]
  call extend(tree, {'seed': a:draw.seed, 'kept': a:draw.kept})
  " A report of "no window" may have crossed this drawing, so it stands until the next report.
  let tree.width = get(tree, 'width', -1) == 0 ? 0 : a:draw.width
  call setbufvar(tree.buffer, 'calltree_title', a:draw.title)
  call setbufvar(tree.buffer, '&bufhidden', tree.kept ? 'wipe' : 'hide')
  if !empty(reveal)
    call setbufvar(tree.buffer, 'calltree_place', reveal.place)
  endif

  call s:remember_view(tree)
  if a:draw.whole
    let a:draw.splices[0].removed = len(tree.rows)
  endif
  call s:apply_splices(tree, a:draw.splices)
  call s:arrange(tree, a:draw)
  if !empty(reveal)
    let tree.reveal = reveal
    call s:reveal(tree, get(reveal, 'from') == win_getid() && mode() !~# '^[iR]')
  endif
  for window in win_findbuf(tree.buffer)
    call win_execute(window, 'call calltree#vim#folds#restore(b:calltree_tree)')
  endfor
  call calltree#vim#paint#rows(tree)
  call calltree#vim#tree#report_widths()
  if exists('#User#CallTreeDrawn')
    doautocmd <nomodeline> User CallTreeDrawn
  endif
endfunction

" Shows the tab page's main tree, and says whether there is one.
function! calltree#vim#tree#show(focus) abort
  let tree = s:main()
  if !empty(tree)
    call s:reveal(tree, a:focus)
    call calltree#vim#tree#report_widths()
  endif
  return !empty(tree)
endfunction

function! calltree#vim#tree#reopen(buffer) abort
  call s:reveal(getbufvar(a:buffer, 'calltree_tree'), 0)
  call calltree#vim#tree#report_widths()
endfunction

" Closes the tree that the user is in, or else the main one. Says whether it was open.
function! calltree#vim#tree#close() abort
  let tree = get(b:, 'calltree_tree', s:main())
  return !empty(tree) && calltree#window#close(tree.buffer)
endfunction

" Says whether there was a tree to close or to show.
function! calltree#vim#tree#toggle() abort
  return calltree#vim#tree#close() || calltree#vim#tree#show(1)
endfunction

function! calltree#vim#tree#address() abort
  let tree = b:calltree_tree
  return {'tree': tree.id, 'key': calltree#vim#folds#row().key, 'closed': calltree#vim#folds#in_sight(tree)}
endfunction

function! calltree#vim#tree#row() abort
  return calltree#vim#folds#row()
endfunction

function! calltree#vim#tree#depths() abort
  return map(copy(b:calltree_tree.rows), 'v:val.depth')
endfunction

function! calltree#vim#tree#choose_site(site) abort
  call extend(calltree#vim#folds#row(), {'site': a:site})
endfunction

function! calltree#vim#tree#help() abort
  let lines = b:calltree_tree.reveal.help
  if !has('popupwin')
    echo join(lines, "\n")
    return
  endif
  call popup_create(lines, {'title': ' Keys ', 'border': [], 'padding': [0, 1, 0, 1], 'mapping': 0,
        \ 'filter': {popup, key -> key ==# "\<CursorHold>" ? 0 : [popup_close(popup), 1][1]}})
endfunction

function! calltree#vim#tree#buffers() abort
  return map(values(s:trees), 'v:val.buffer')
endfunction

" For a new backend, which takes every tree to have no window.
function! calltree#vim#tree#seeds() abort
  for tree in values(s:trees)
    let tree.width = 0
  endfor
  return map(values(s:trees), 'v:val.seed')
endfunction

function! s:main() abort
  return get(filter(values(s:trees), '!v:val.kept && calltree#window#is_at_home(v:val.buffer)'), 0, {})
endfunction

function! s:create(id) abort
  let buffer = bufadd('')
  call setbufvar(buffer, '&buftype', 'nofile')
  call setbufvar(buffer, '&swapfile', 0)
  call setbufvar(buffer, '&undolevels', -1)
  call bufload(buffer)
  " A session names a 'nofile' buffer with :file, which fails if it is in two windows.
  call setbufvar(buffer, '&buftype', 'nowrite')
  " Its one row stands for the line that an empty buffer has.
  let tree = {'id': a:id, 'buffer': buffer, 'rows': [{}], 'closed': {}, 'cursor': '', 'line': 1, 'path': []}
  call setbufvar(buffer, 'calltree_tree', tree)
  augroup calltree_tree
    execute printf('autocmd BufUnload <buffer=%d> call s:drop(%d)', buffer, a:id)
    execute printf('autocmd BufWinLeave <buffer=%d> call s:on_hidden(%d)', buffer, a:id)
    execute printf('autocmd CursorMoved <buffer=%d> call calltree#vim#paint#path(b:calltree_tree)', buffer)
    execute printf('autocmd CursorMoved <buffer=%d> call calltree#preview#follow()', buffer)
    autocmd! VimResized,WinEnter,BufWinEnter,CursorMoved * call calltree#vim#tree#report_widths()
  augroup END
  return tree
endfunction

function! s:reveal(tree, focus) abort
  let here = win_getid()
  let window = calltree#window#find(a:tree.buffer)
  if window == 0
    let a:tree.is_opening = 1
    try
      let window = calltree#window#open(a:tree.buffer)
    catch /E36:/
      return calltree#message#exception()
    finally
      unlet a:tree.is_opening
    endtry
    setlocal foldexpr=b:calltree_tree.rows[v:lnum-1].fold foldtext=calltree#vim#folds#text()
    if &filetype !=# 'calltree'
      execute 'silent keepalt file calltree://' . a:tree.buffer
    endif
    call calltree#actions#bind(a:tree.reveal.bindings)
    setlocal filetype=calltree
    call calltree#vim#folds#restore(a:tree)
    call win_gotoid(here)
  endif
  if a:focus
    call win_gotoid(window)
  endif
endfunction

function! s:remember_view(tree) abort
  let windows = filter([bufwinid(a:tree.buffer)], 'v:val > 0') + win_findbuf(a:tree.buffer)
  if !empty(windows)
    call win_execute(windows[0], 'call calltree#vim#folds#remember(b:calltree_tree)')
  endif
endfunction

function! s:apply_splices(tree, splices) abort
  let buffer = a:tree.buffer
  " The folds would be worked out again for each line.
  for window in win_findbuf(buffer)
    call win_execute(window, 'setlocal foldmethod=manual | silent! normal! zE')
  endfor
  call calltree#vim#paint#clear_path(a:tree)
  call setbufvar(buffer, '&modifiable', 1)
  for splice in a:splices
    let end = splice.at + len(splice.rows)
    call extend(a:tree.rows, splice.rows, splice.at)
    call appendbufline(buffer, splice.at, map(copy(splice.rows), 'v:val.text'))
    if splice.removed > 0
      call remove(a:tree.rows, end, end + splice.removed - 1)
      silent call deletebufline(buffer, end + 1, end + splice.removed)
    endif
  endfor
  call setbufvar(buffer, '&modifiable', 0)
endfunction

function! s:arrange(tree, draw) abort
  if has_key(a:draw, 'reset')
    call extend(a:tree, {'closed': {}, 'view': {'topline': 1, 'leftcol': 0, 'col': 0}})
  endif
  for key in get(a:draw, 'open', [])
    let a:tree.closed[key] = 0
  endfor
  for key in get(a:draw, 'close', [])
    let a:tree.closed[key] = 1
  endfor
  let a:tree.cursor = get(a:draw, 'cursor', a:tree.cursor)
endfunction

function! s:on_hidden(id) abort
  if has_key(s:trees, a:id) && get(v:, 'exiting', v:null) is v:null
    call s:remember_view(s:trees[a:id])
    call timer_start(0, {-> calltree#vim#tree#report_widths()})
  endif
endfunction

function! calltree#vim#tree#report_widths() abort
  for tree in values(s:trees)
    let width = calltree#window#width(tree.buffer)
    if width != tree.width && !has_key(tree, 'is_opening')
      let tree.width = width
      call calltree#send({'type': 'resized', 'tree': tree.id, 'width': width})
    endif
  endfor
endfunction

function! s:drop(id) abort
  if has_key(s:trees, a:id) && get(v:, 'exiting', v:null) is v:null
    unlet s:trees[a:id]
    call calltree#send({'type': 'dropped', 'tree': a:id})
  endif
endfunction
