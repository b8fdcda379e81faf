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
  " :tnext asks again, from where the first jump has led. Each tag remembers what it answered.
  let question = {'type': 'tags', 'pattern': a:pattern, 'isAtCursor': a:flags =~# 'c' ? v:true : v:false,
        \ 'earlier': get(a:info, 'user_data', ''), 'context': calltree#context#get(0)}
  let tags = calltree#native('backend', 'ask', question)
  return empty(tags) ? v:null : tags
endfunction
