" Command-line completion. The backend knows the commands and the names.

function! calltree#complete#calltree(lead, line, position) abort
  return s:complete('CallTree', a:lead, strpart(a:line, 0, a:position))
endfunction

function! calltree#complete#cscope(lead, line, position) abort
  return s:complete('Cscope', a:lead, strpart(a:line, 0, a:position))
endfunction

function! calltree#complete#cstag(lead, line, position) abort
  return s:complete('Cstag', a:lead, strpart(a:line, 0, a:position))
endfunction

function! s:complete(name, lead, line) abort
  let args = matchstr(a:line, '\C\<C\a*!\=\s\+\zs.*')
  if a:name ==# 'CallTree' && args =~# '^export\s'
    return map(getcompletion(a:lead, 'file'), 'escape(v:val, " ")')
  endif
  return calltree#native('backend', 'ask',
        \ {'type': 'complete', 'name': a:name, 'line': args, 'context': calltree#context#get(0)})
endfunction
