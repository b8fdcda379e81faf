" The keys of a tree. An action with no function here is the backend's.

" Maps the keys in the current buffer, in place of any that we mapped before.
function! calltree#actions#bind(bindings) abort
  if get(b:, 'calltree_bindings', []) ==# a:bindings
    return
  endif
  for binding in get(b:, 'calltree_bindings', [])
    for keys in binding.keys
      silent! execute 'nunmap <buffer>' s:spelled(keys)
    endfor
  endfor
  let b:calltree_bindings = a:bindings
  for binding in a:bindings
    for keys in binding.keys
      let press = printf('call calltree#actions#press(%s, %d)<CR>', string(binding.action), keys =~? 'mouse>')
      if has('nvim')
        call nvim_buf_set_keymap(0, 'n', keys, '<Cmd>' . press, {'noremap': v:true, 'nowait': v:true, 'desc': binding.help})
      else
        execute 'nnoremap <buffer> <silent> <nowait>' s:spelled(keys) ':<C-u>' . press
      endif
    endfor
  endfor
endfunction

function! calltree#actions#press(action, by_mouse) abort
  call calltree#unsaved#wait()
  if a:by_mouse && a:action ==# 'call' && s:is_on_marker(s:row())
    " Two quick clicks on a marker are two clicks, and lead nowhere.
    return
  elseif has_key(s:actions, a:action)
    call s:actions[a:action](s:row())
  else
    call s:send(a:action, {})
  endif
endfunction

" For the preview: the place of the cursor's row, or {}.
function! calltree#actions#place() abort
  return s:place_of(s:row())
endfunction

function! s:spelled(keys) abort
  return substitute(a:keys, '[ |]', '\=submatch(0) ==# " " ? "<Space>" : "<Bar>"', 'g')
endfunction

" The cursor's line. In a closed fold, that of the row which stands for it.
function! s:line() abort
  return foldclosed('.') > 0 ? foldclosed('.') : line('.')
endfunction

function! s:row() abort
  return calltree#native('tree', 'row')
endfunction

function! s:send(action, more) abort
  call calltree#send(extend({'type': 'action', 'action': a:action, 'row': calltree#native('tree', 'address')}, a:more))
endfunction

" The row's call; for a root, its definition.
function! s:place_of(row) abort
  return get(get(a:row, 'sites', []), get(a:row, 'site'), get(a:row, 'definition', {}))
endfunction

" `where` is 'preview', or as for calltree#jump#to().
function! s:go(row, place, where) abort
  if empty(a:place)
    if has_key(a:row, 'name')
      call calltree#message#show('warning', a:row.name . ' has no declaration in the index.')
    endif
  elseif a:where ==# 'preview'
    call calltree#preview#show(a:place)
  else
    call calltree#jump#to(a:place, a:row.name, a:where)
  endif
endfunction

function! s:step_site(row, step) abort
  let total = len(get(a:row, 'sites', []))
  if total > 1
    let a:row.site = (a:row.site + a:step + total) % total
    call calltree#native('tree', 'choose_site', a:row.site)
    call s:send('choose_site', {'site': a:row.site})
  endif
  call s:go(a:row, s:place_of(a:row), 'preview')
endfunction

" Runs fold commands from the row that the user sees, and ends on one that they see.
function! s:fold(commands) abort
  call cursor(s:line(), 0)
  execute 'silent! normal!' a:commands
  call cursor(s:line(), 0)
endfunction

" The nearest line, up or down, whose row is no deeper than `depth`; 0 if there is none.
function! s:next_line(depths, line, step, depth) abort
  let line = a:line + a:step
  while line >= 1 && line <= len(a:depths)
    if a:depths[line - 1] <= a:depth
      return line
    endif
    let line += a:step
  endwhile
  return 0
endfunction

function! s:step_sibling(row, step) abort
  let depths = calltree#native('tree', 'depths')
  for _ in range(v:count1)
    let line = s:next_line(depths, s:line(), a:step, a:row.depth)
    if line == 0 || depths[line - 1] < a:row.depth
      return
    endif
    call cursor(line, 0)
  endfor
endfunction

" The mouse's place is taken from the screen, since a closed fold has no columns of its own.
function! s:is_on_marker(row) abort
  let mouse = exists('*getmousepos') ? getmousepos() : {'winid': 0}
  let markers = filter(copy(a:row.spans), 'v:val[2] ==# "Marker"')
  if empty(markers) || mouse.winid != win_getid() || mouse.line == 0
    return 0
  endif
  let is_folded = foldclosed('.') > 0
  let column = mouse.wincol - get(getwininfo(mouse.winid)[0], 'textoff') + (is_folded ? 0 : winsaveview().leftcol)
  let [before, through] = map(markers[0][:1], 'strdisplaywidth(strpart(a:row.text, 0, v:val))')
  return before < column && column <= through && mouse.winrow <= winline() + (exists('+winbar') && &winbar !=# '')
endfunction

let s:actions = {}

function! s:actions.call(row) abort
  return has_key(a:row, 'name') ? s:go(a:row, s:place_of(a:row), '') : self.open(a:row)
endfunction

function! s:actions.split(row) abort
  call s:go(a:row, s:place_of(a:row), 'split')
endfunction

function! s:actions.vsplit(row) abort
  call s:go(a:row, s:place_of(a:row), 'vsplit')
endfunction

function! s:actions.tab(row) abort
  call s:go(a:row, s:place_of(a:row), 'tab split')
endfunction

function! s:actions.definition(row) abort
  call s:go(a:row, get(a:row, 'definition', {}), '')
endfunction

function! s:actions.preview(row) abort
  call s:go(a:row, s:place_of(a:row), 'preview')
endfunction

function! s:actions.next_call(row) abort
  call s:step_site(a:row, 1)
endfunction

function! s:actions.previous_call(row) abort
  call s:step_site(a:row, -1)
endfunction

function! s:actions.next_sibling(row) abort
  call s:step_sibling(a:row, 1)
endfunction

function! s:actions.previous_sibling(row) abort
  call s:step_sibling(a:row, -1)
endfunction

function! s:actions.open(row) abort
  return has_key(a:row, 'unloaded') ? s:send('load', {}) : s:fold('zo')
endfunction

function! s:actions.fold(row) abort
  call s:fold('zc')
endfunction

function! s:actions.fold_or_parent(row) abort
  if has_key(a:row, 'folded') && foldclosed('.') < 0
    return s:fold('zc')
  endif
  let parent = s:next_line(calltree#native('tree', 'depths'), s:line(), -1, a:row.depth - 1)
  call cursor(parent, 0)
endfunction

function! s:actions.toggle(row) abort
  return has_key(a:row, 'unloaded') ? s:send('load', {}) : s:fold('za')
endfunction

function! s:actions.click(row) abort
  if s:is_on_marker(a:row)
    call self.toggle(a:row)
  endif
endfunction

function! s:actions.open_all(row) abort
  call s:fold('zR')
endfunction

function! s:actions.fold_all(row) abort
  call s:fold('zM')
endfunction

function! s:actions.fold_others(row) abort
  call s:fold(has_key(a:row, 'folded') ? 'zMzvzc' : 'zMzv')
endfunction

function! s:actions.help(row) abort
  call calltree#native('tree', 'help')
endfunction

function! s:actions.close(row) abort
  call calltree#window#close(bufnr(''))
endfunction
