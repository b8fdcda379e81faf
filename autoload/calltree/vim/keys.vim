" The keys of a tree in Vim. An action with no function here is the backend's.

function! calltree#vim#keys#bind(bindings) abort
  for binding in a:bindings
    for keys in binding.keys
      execute 'nnoremap <buffer> <silent> <nowait>' keys ':<C-u>call <SID>press(' . string(binding.action) . ')<CR>'
    endfor
  endfor
endfunction

function! s:press(action) abort
  if has_key(s:actions, a:action)
    call s:actions[a:action](calltree#vim#folds#row())
  else
    call s:send(a:action, {})
  endif
endfunction

function! s:send(action, more) abort
  call calltree#send(extend({'type': 'action', 'action': a:action, 'row': calltree#vim#tree#address()}, a:more))
endfunction

" The row's call; for a root, its definition.
function! s:place_of(row) abort
  return get(get(a:row, 'sites', []), get(a:row, 'site'), get(a:row, 'definition', {}))
endfunction

function! s:go(row, place, how) abort
  if !empty(a:place)
    call call('calltree#jump#' . a:how, a:how ==# 'to' ? [a:place, a:row.name] : [a:place])
  elseif has_key(a:row, 'name')
    call calltree#message#show('warning', a:row.name . ' has no declaration in the index.')
  endif
endfunction

function! s:step_site(row, step) abort
  let total = len(get(a:row, 'sites', []))
  if total > 1
    let a:row.site = (a:row.site + a:step + total) % total
    call s:send('choose_site', {'site': a:row.site})
  endif
  call s:go(a:row, s:place_of(a:row), 'preview')
endfunction

" Runs fold commands from the row that the user sees, and ends on one that they see.
function! s:fold(commands) abort
  call cursor(calltree#vim#folds#line(), 0)
  execute 'silent! normal!' a:commands
  call cursor(calltree#vim#folds#line(), 0)
endfunction

let s:actions = {}

function! s:actions.call(row) abort
  return has_key(a:row, 'name') ? s:go(a:row, s:place_of(a:row), 'to') : self.open(a:row)
endfunction

function! s:actions.definition(row) abort
  call s:go(a:row, get(a:row, 'definition', {}), 'to')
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

function! s:actions.open(row) abort
  return has_key(a:row, 'unloaded') ? s:send('load', {}) : s:fold('zo')
endfunction

function! s:actions.fold(row) abort
  call s:fold('zc')
endfunction

function! s:actions.toggle(row) abort
  return has_key(a:row, 'unloaded') ? s:send('load', {}) : s:fold('za')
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
  let lines = b:calltree_tree.reveal.help
  if !has('popupwin')
    echo join(lines, "\n")
    return
  endif
  call popup_create(lines, {'title': ' Keys ', 'border': [], 'padding': [0, 1, 0, 1], 'mapping': 0,
        \ 'filter': {popup, key -> key ==# "\<CursorHold>" ? 0 : [popup_close(popup), 1][1]}})
endfunction

function! s:actions.close(row) abort
  call calltree#vim#tree#close()
endfunction
