" Takes in a list batch by batch, and lets the editor run in between.

let s:HEIGHT = 10
" The backend's number for its latest list, and the editor's id for it.
let s:current = {'list': 0, 'id': 0}

function! calltree#quickfix#take(batch) abort
  let what = {'title': a:batch.title, 'items': a:batch.items}
  if a:batch.mode ==# 'new'
    call setqflist([], ' ', extend(what, {'nr': '$'}))
    let s:current = {'list': a:batch.list, 'id': getqflist({'id': 0}).id}
    call s:open(get(a:batch, 'origin', {}), len(a:batch.items))
  elseif a:batch.list == s:current.list
    let position = getqflist({'id': s:current.id, 'idx': 0}).idx
    call setqflist([], a:batch.mode ==# 'replace' ? 'r' : 'a', extend(what, {'id': s:current.id}))
    if a:batch.mode ==# 'replace'
      call setqflist([], 'a', {'id': s:current.id, 'idx': max([position, 1])})
    endif
  endif
  call timer_start(1, {-> calltree#send({'type': 'listed', 'list': a:batch.list})})
endfunction

function! s:open(origin, count) abort
  let here = win_getid()
  let is_waiting = empty(a:origin) || (here == a:origin.window && mode() !~# '^[iR]')
  if !empty(a:origin) && win_id2win(a:origin.window) > 0
    call calltree#jump#push_tag(a:origin.window, a:origin.name)
  endif
  " The list's entries open in the window that the user came from, which must not be a tree.
  if is_waiting
    call calltree#window#enter_code()
  endif
  execute 'botright copen' max([3, min([a:count, s:HEIGHT, &lines / 3])])
  if !is_waiting
    call win_gotoid(here)
  endif
endfunction
