" What both editors know of the backend's process: how to start it, and what to do when it dies.

let s:HOME = expand('<sfile>:p:h:h:h')
" A backend that dies again this soon waits for the next command, or it would die for ever.
let s:SECONDS_BETWEEN_RESTARTS = 10
let s:restart_time = 0

function! calltree#process#home() abort
  return s:HOME
endfunction

" The program's path, or ''. A bare name is never sought in the current folder, which may be a
" stranger's project: Windows would look there first, and any system for a relative entry of $PATH.
function! calltree#process#node() abort
  let name = calltree#option('node', 'node')
  if name =~# '[/\\]'
    return name
  endif
  for folder in split($PATH, has('win32') ? '"\?;"\?' : ':')
    if folder =~# '^\(\a:\)\?[/\\]' && executable(folder . '/' . name)
      return exepath(folder . '/' . name)
    endif
  endfor
  return ''
endfunction

" Why the backend cannot start, and what to run; '' if it can.
function! calltree#process#obstacle() abort
  if !executable(calltree#process#node())
    return printf('Cannot run "%s". Install Node.js 20 or later, or set the option "node".', calltree#option('node', 'node'))
  endif
  " npm puts an installed package's dependencies beside it.
  let is_installed = s:HOME =~# '[/\\]node_modules[/\\]'
  let has_packages = is_installed || isdirectory(s:HOME . '/node_modules')
  if !has_packages || !filereadable(s:HOME . '/dist/editor/session.js')
    return 'The plugin is not built. ' . (is_installed
          \ ? "Install the package again, with npm's flag --ignore-scripts=false."
          \ : printf('Run "npm run setup" in %s', fnamemodify(s:HOME, ':~')))
  endif
  return ''
endfunction

" From now on the backend hears of what may change the index.
function! calltree#process#started() abort
  augroup calltree_process
    autocmd!
    autocmd BufWritePost * call s:on_saved(fnamemodify(expand('<afile>', 1), ':p'), +expand('<abuf>'))
    execute 'autocmd FileType' join(calltree#context#filetypes(), ',') 'call s:on_opened(+expand("<abuf>"))'
    autocmd FocusGained,ShellCmdPost,FileChangedShellPost * call calltree#send({'type': 'returned'})
    if has('nvim')
      autocmd TermLeave,VimResume * call calltree#send({'type': 'returned'})
    endif
  augroup END
  call calltree#unsaved#start()
  for seed in calltree#native('tree', 'seeds')
    call calltree#send({'type': 'restore', 'seed': seed})
  endfor
endfunction

" `errors` are the last lines of its standard error.
function! calltree#process#died(errors) abort
  autocmd! calltree_process
  call calltree#message#progress('')
  let cause = matchstr(a:errors, 'Error\>')
  let cause = cause ==# '' ? '' : ' (' . trim(cause) . ')'
  if localtime() - s:restart_time < s:SECONDS_BETWEEN_RESTARTS
    call calltree#message#show('error', 'The backend stopped again' . cause . '. It needs Node.js 20, and "npm run setup" after an update.')
    return
  endif
  let s:restart_time = localtime()
  call calltree#message#show('warning', 'The backend stopped' . cause . ', and was restarted.')
  call calltree#send({'type': 'returned'})
endfunction

function! s:on_saved(file, buffer) abort
  let is_source = a:file ==# calltree#context#file(a:buffer) ? calltree#context#is_source(a:buffer) : v:false
  call calltree#send({'type': 'saved', 'file': a:file, 'isSource': is_source, 'edit': calltree#unsaved#next_edit()})
endfunction

function! s:on_opened(buffer) abort
  if calltree#context#is_source(a:buffer)
    call calltree#send({'type': 'opened', 'file': calltree#context#file(a:buffer)})
  endif
endfunction
