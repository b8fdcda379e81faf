" calltree.nvim: call trees and cscope's queries for C and C++. See :help calltree.
" This file only names things. The rest loads, and the backend starts, at first use.
if exists('g:loaded_calltree') || !(has('nvim-0.7') || (v:version >= 802 && has('job')))
  finish
endif
let g:loaded_calltree = 1
let s:cpoptions = &cpoptions
set cpoptions&vim

command! -bang -range -nargs=* -complete=customlist,calltree#complete#calltree CallTree
      \ call calltree#command('CallTree', <q-args>, <bang>0, <range>)

if has('nvim')
  for [s:name, s:meaning] in [['Cscope', 'Cscope'], ['Cs', 'Cscope'], ['Cstag', 'Cstag']]
    if exists(':' . s:name) != 2
      execute 'command -range -nargs=* -complete=customlist,calltree#complete#' . tolower(s:meaning)
            \ s:name 'call calltree#command(' . string(s:meaning) . ', <q-args>, 0, <range>)'
    endif
  endfor
endif

for s:name in ['callers', 'callees', 'users', 'derived', 'bases', 'explain',
      \ 'find symbol', 'find definition', 'find callees',
      \ 'find callers', 'find text', 'find egrep', 'find file', 'find includers', 'find assignments']
  let s:plug = '<Plug>(calltree-' . tr(s:name, ' ', '-') . ')'
  execute 'nnoremap <silent>' s:plug ':<C-u>CallTree' s:name . '<CR>'
  execute 'xnoremap <silent>' s:plug ':CallTree' s:name . '<CR>'
endfor

augroup calltree
  autocmd!
  " As in calltree#context#filetypes(), which would have to be loaded.
  autocmd FileType c,cpp,objc,objcpp,asm,nasm,masm,tasm,vmasm,yacc,lex call calltree#buffer#set_up()
  autocmd BufReadCmd calltree://* call calltree#window#discard(+expand('<abuf>'))
  if !has('nvim') && has('cscope')
    autocmd CmdlineLeave : if getcmdline() =~# '\v<[ls]?cs|ta' | call calltree#cscope#before(getcmdline()) | endif
  endif
augroup END

" A plugin manager may load this after some buffers, or after a session.
if !empty(filter(getbufinfo({'bufloaded': 1}), 'v:val.name !=# "" || getbufvar(v:val.bufnr, "&filetype") !=# ""'))
  call calltree#buffer#catch_up()
endif

let &cpoptions = s:cpoptions
