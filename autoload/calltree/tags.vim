" CTRL-], :tag and :tselect, through 'tagfunc'.

let s:OURS = 'calltree#tags#find'

" Sets the option if it is free, or takes ours away if the user has turned it off.
function! calltree#tags#apply() abort
  if empty(calltree#option('tagfunc', 1))
    let &l:tagfunc = &l:tagfunc ==# s:OURS ? '' : &l:tagfunc
  elseif &l:tagfunc ==# ''
    let &l:tagfunc = s:OURS
    if exists('##LspAttach')
      lua require("calltree.tagfunc").give_way_to_servers()
    endif
  endif
endfunction

" v:null sends the editor on to the tags files.
function! calltree#tags#find(pattern, flags, info) abort
  " Completion must not hold up typing, and only tags files can be searched with Vim's regexes.
  if a:flags =~# '[ir]'
    return v:null
  endif
  let question = {'type': 'tags', 'pattern': a:pattern, 'isAtCursor': a:flags =~# 'c' ? v:true : v:false,
        \ 'context': calltree#context#get(0)}
  " :tnext asks again, from where the first jump has led. Each tag remembers where that started.
  let start = matchlist(get(a:info, 'user_data', ''), '^\(\d\+\):\(\d\+\)$')
  if !empty(start) && has_key(a:info, 'buf_ffname')
    let question.earlier = {'file': a:info.buf_ffname, 'line': +start[1], 'column': +start[2]}
  endif
  let tags = calltree#native('backend', 'ask', question)
  for tag in tags
    let tag.filename = s:as_glob(fnamemodify(tag.filename, ':.'))
  endfor
  " With no tags file, v:null would add a second error, and a prompt.
  return empty(tags) && !empty(tagfiles()) ? v:null : tags
endfunction

" The editor expands a tag's file name, and would run what is in backticks. It takes no escapes.
function! s:as_glob(file) abort
  return substitute(a:file, "[[:cntrl:]*[\\]{}`'$~" . (has('win32') ? ']' : '\\]'), '?', 'g')
endfunction
