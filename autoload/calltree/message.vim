" The message line. Progress must never bring up a prompt, nor wipe out what the user is reading.

let s:SECONDS_TO_READ = 4
let s:PREFIX = 'calltree: '
let s:activity = ''
let s:activity_is_shown = 0
let s:message_time = 0

" `level` is 'info', 'warning' or 'error'.
function! calltree#message#show(level, text) abort
  call s:clear_activity()
  let s:message_time = localtime()
  " Our name is not worth a prompt.
  let is_tight = strdisplaywidth(a:text) <= calltree#message#room() && strdisplaywidth(s:PREFIX . a:text) > calltree#message#room()
  let text = is_tight ? a:text : s:PREFIX . a:text
  if has('nvim')
    let level = {'info': 'INFO', 'warning': 'WARN', 'error': 'ERROR'}[a:level]
    " Later, or an error would be thrown into the command that is running.
    call luaeval('vim.schedule(function() vim.notify(_A[1], vim.log.levels[_A[2]]) end)', [text, level])
    return
  endif
  execute 'echohl' {'info': 'None', 'warning': 'WarningMsg', 'error': 'ErrorMsg'}[a:level]
  for line in split(text, "\n")
    echomsg line
  endfor
  echohl None
endfunction

" The most columns that a message may have, if it is not to wait for Enter.
function! calltree#message#room() abort
  return v:echospace - 1
endfunction

" For a `catch` block: the editor's own error, with no trace of ours.
function! calltree#message#exception() abort
  call calltree#message#show('error', substitute(v:exception, '^Vim\%((\a\+)\)\=:', '', ''))
endfunction

function! calltree#message#progress(text) abort
  let s:activity = a:text
  if mode(1) !=# 'n'
    return
  endif
  if a:text ==# ''
    call s:clear_activity()
  elseif &cmdheight > 0 && localtime() - s:message_time > s:SECONDS_TO_READ
    redraw
    echo strcharpart(s:PREFIX . a:text, 0, v:echospace - 1)
    let s:activity_is_shown = 1
  endif
  redrawstatus!
endfunction

function! calltree#message#activity() abort
  return s:activity
endfunction

function! s:clear_activity() abort
  if s:activity_is_shown
    let s:activity_is_shown = 0
    echo ''
    redraw
  endif
endfunction
