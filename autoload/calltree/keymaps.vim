" The <C-\> keys of a source buffer.

let s:PLUGS = {
      \ 's': 'find-symbol', 'g': 'find-definition', 'd': 'find-callees', 'c': 'find-callers',
      \ 't': 'find-text', 'e': 'find-egrep', 'f': 'find-file', 'i': 'find-includers',
      \ 'a': 'find-assignments', '<lt>': 'callers', '>': 'callees', 'u': 'users'}

" Adds the keys that are free, or takes ours away if the option is off.
function! calltree#keymaps#apply() abort
  let wanted = !empty(calltree#option('keymaps', 1))
  for [key, name] in items(s:PLUGS)
    let [keys, plug] = ['<C-\>' . key, '<Plug>(calltree-' . name . ')']
    for mode in ['n', 'x']
      let present = maparg(keys, mode, 0, 1)
      if wanted && empty(present) && has('nvim')
        call nvim_buf_set_keymap(0, mode, keys, plug, {'desc': 'calltree: ' . tr(name, '-', ' ')})
      elseif wanted && empty(present)
        execute mode . 'map <buffer>' keys plug
      elseif !wanted && get(present, 'buffer') && get(present, 'rhs', '') ==# plug
        execute mode . 'unmap <buffer>' keys
      endif
    endfor
  endfor
  " With 'cscopetag' CTRL-] is :cstag. Spelled out, it lets cscope.vim connect first.
  if wanted && !has('nvim') && has('cscope') && &cscopetag && empty(maparg('<C-]>', 'n'))
    nnoremap <buffer> <silent> <C-]> :<C-u>cstag <C-r><C-w><CR>
  endif
endfunction
