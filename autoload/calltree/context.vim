" What a request tells the backend about the editor: `Context` in src/editor/protocol.ts.

" The cursor's place counts in the buffer's text, so that is sent first.
function! calltree#context#get(has_range) abort
  call calltree#unsaved#send()
  let cursor = {'file': calltree#context#file(bufnr('')), 'line': line('.'), 'column': col('.'),
        \ 'text': getline('.'), 'isSource': calltree#context#is_source(bufnr(''))}
  let unicode = &encoding ==# 'utf-8' && &ambiwidth ==# 'single'
  let context = {'cursor': cursor, 'cwd': getcwd(), 'window': win_getid(), 'tab': calltree#window#tab(),
        \ 'editor': has('nvim') ? 'neovim' : 'vim',
        \ 'screen': {'columns': &columns, 'lines': &lines, 'messageRoom': calltree#message#room(),
        \   'unicode': unicode ? v:true : v:false},
        \ 'options': get(g:, 'calltree', {})}
  if exists('b:calltree_title')
    let context.row = calltree#native('tree', 'address')
  endif
  if a:has_range
    let context.selection = s:selection()
  endif
  return context
endfunction

" The absolute path of a buffer's file, or '' if it shows none.
function! calltree#context#file(buffer) abort
  let name = bufname(a:buffer)
  let is_file = name !=# '' && name !~# '^\a[[:alnum:]+.-]*://' && getbufvar(a:buffer, '&buftype') ==# ''
  return is_file ? expand('#' . a:buffer . ':p', 1) : ''
endfunction

" Of the languages that the index reads, as in plugin/calltree.vim. Vim takes some GNU assembly for
" VAX's, `vmasm`.
function! calltree#context#filetypes() abort
  return split('c cpp objc objcpp asm nasm masm tasm vmasm yacc lex')
endfunction

function! calltree#context#is_source(buffer) abort
  let filetype = getbufvar(a:buffer, '&filetype')
  let is_c = filetype ==# '' ? bufname(a:buffer) =~? '\.\([ch]\(pp\|xx\|[ch]\)\=\|[sly]\|asm\)$'
        \ : index(calltree#context#filetypes(), matchstr(filetype, '^[^.]*')) >= 0
  return is_c && calltree#context#file(a:buffer) !=# '' ? v:true : v:false
endfunction

" The first line of the last visual selection. No query matches across lines.
function! s:selection() abort
  let [first, last] = [getpos("'<"), getpos("'>")]
  let text = getline(first[1])
  if visualmode() ==# 'V'
    return trim(text)
  endif
  if first[1] == last[1]
    let last_character = &selection ==# 'exclusive' ? '' : matchstr(strpart(text, last[2] - 1), '.')
    let text = strpart(text, 0, last[2] - 1) . last_character
  endif
  return strpart(text, first[2] - 1)
endfunction
