" Connects Vim's own :cscope to the project's index. A connection is a process, so it is made only
" when a command line is about to need it.

let s:QUERY = '\v<([ls]?cs%[cope]\s+(f%[ind]|s%[how])|cst%[ag])>'
let s:TAG_JUMP = '\v^[ :]*(ta%[g]|sta%[g]|pta%[g])>'
" The file that we added, and the 'cscopeprg' that we set.
let s:database = ''
let s:program = ''

function! calltree#cscope#before(command_line) abort
  let needs_it = a:command_line =~# s:QUERY || (&cscopetag && a:command_line =~# s:TAG_JUMP)
  if needs_it && !empty(calltree#option('cscope', 1))
    call calltree#cscope#connect()
  endif
endfunction

" Connects to the current buffer's project, unless the user has set :cscope up.
function! calltree#cscope#connect() abort
  if !has('cscope') || has('nvim') || s:is_the_users()
    return
  endif
  let answer = calltree#native('backend', 'ask', {'type': 'cscope', 'context': calltree#context#get(0)})
  if empty(answer) || cscope_connection(2, answer[0])
    return
  endif
  let s:program = shellescape(calltree#process#node()) . ' ' . shellescape(calltree#process#home() . '/bin/calltree-cscope')
  let &cscopeprg = s:program
  " Vim asks every connection and joins the answers, so the last project's must go.
  silent! cscope kill -1
  let s:database = answer[0]
  " Results are absolute. The prefix keeps 'cscoperelative' from putting a folder before them.
  execute 'silent cscope add' s:database '/'
endfunction

function! s:is_the_users() abort
  let connections = filter(split(execute('cscope show'), "\n"), 'v:val =~# ''^\s*\d''')
  let ours = s:database !=# '' && cscope_connection(2, s:database)
  return len(connections) > ours || (&cscopeprg !=# s:program && &cscopeprg !~# '\<cscope$')
        \ || &cscopeprg =~# '\<gtags-cscope$'
endfunction
