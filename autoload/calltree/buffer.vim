" What a source buffer gets: keys, and 'tagfunc'.

function! calltree#buffer#set_up() abort
  call calltree#keymaps#apply()
  call calltree#tags#apply()
endfunction

" For the buffers that were there before the plugin, or before a change of its options.
function! calltree#buffer#catch_up() abort
  for info in getbufinfo({'bufloaded': 1})
    if info.name =~# '^calltree://'
      call calltree#window#discard(info.bufnr)
    elseif index(calltree#context#filetypes(), getbufvar(info.bufnr, '&filetype')) < 0
      continue
    elseif has('nvim')
      call luaeval('vim.api.nvim_buf_call(_A, vim.fn["calltree#buffer#set_up"])', info.bufnr)
    elseif !empty(info.windows)
      call win_execute(info.windows[0], 'call calltree#buffer#set_up()')
    else
      execute printf('autocmd calltree BufEnter <buffer=%d> ++once call calltree#buffer#set_up()', info.bufnr)
    endif
  endfor
endfunction
