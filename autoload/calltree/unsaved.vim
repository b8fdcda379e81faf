" Keeps the backend told of the modified source buffers, whose text stands in for their files.

let s:REST_MS = 150
" Sending more than this would be felt while typing. It waits for the next query or key of a tree.
let s:MAX_BYTES_WHILE_TYPING = 1000000
let s:PATIENCE_MS = 1000

" By file: the buffer and its b:changedtick, as the backend has them.
let s:sent = {}
let [s:last_sent, s:last_shown, s:timer] = [0, 0, -1]

" For a new backend. The autocommands end with it.
function! calltree#unsaved#start() abort
  let [s:sent, s:last_shown] = [{}, s:last_sent]
  autocmd calltree_process TextChanged,TextChangedI,BufWritePost,BufReadPost,BufUnload,TabEnter * call s:send_soon()
  call calltree#unsaved#send()
endfunction

" Only what has changed, and only to a backend that is running.
function! calltree#unsaved#send() abort
  if !exists('#calltree_process#TextChanged')
    return
  endif
  let [states, texts] = [{}, []]
  for buffer in s:modified_sources()
    let file = calltree#context#file(buffer)
    let states[file] = [buffer, getbufvar(buffer, 'changedtick')]
    if states[file] != get(s:sent, file, [])
      call add(texts, {'file': file, 'text': join(getbufline(buffer, 1, '$'), "\n") . "\n"})
    endif
  endfor
  if states != s:sent
    let s:sent = states
    call calltree#send({'type': 'edited', 'edit': calltree#unsaved#next_edit(), 'files': keys(states), 'texts': texts})
  endif
endfunction

" Before a tree's places are used: waits until they count in the text as it is now.
function! calltree#unsaved#wait() abort
  call calltree#unsaved#send()
  let start = reltime()
  while s:last_shown < s:last_sent && reltimefloat(reltime(start)) * 1000 < s:PATIENCE_MS
    sleep 2m
  endwhile
endfunction

" Edits and saves are numbered, and the backend says which one its trees show.
function! calltree#unsaved#next_edit() abort
  let s:last_sent += 1
  return s:last_sent
endfunction

function! calltree#unsaved#on_shown(edit) abort
  let s:last_shown = max([s:last_shown, a:edit])
endfunction

function! s:modified_sources() abort
  return filter(map(getbufinfo({'bufmodified': 1}), 'v:val.bufnr'), 'calltree#context#is_source(v:val)')
endfunction

function! s:send_soon() abort
  call timer_stop(s:timer)
  let s:timer = timer_start(s:REST_MS, function('s:send_for_trees'))
endfunction

function! s:send_for_trees(timer) abort
  let has_tree = !empty(filter(tabpagebuflist(), 'getbufvar(v:val, "calltree_title") !=# ""'))
  if has_tree && line2byte(line('$')) < s:MAX_BYTES_WHILE_TYPING
    call calltree#unsaved#send()
  endif
endfunction
