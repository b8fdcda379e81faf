" The folds and the cursor of the current tree window. They are real folds, which any command may
" change, so they are read before each drawing and put back after it, by the rows' keys.

" The cursor's line. In a closed fold, that of the row which stands for it.
function! calltree#vim#folds#line() abort
  return foldclosed('.') > 0 ? foldclosed('.') : line('.')
endfunction

function! calltree#vim#folds#row() abort
  return b:calltree_tree.rows[calltree#vim#folds#line() - 1]
endfunction

" The keys of the rows that are seen as closed folds.
function! calltree#vim#folds#in_sight(tree) abort
  return map(filter(range(1, len(a:tree.rows)), 'foldclosed(v:val) == v:val'), 'a:tree.rows[v:val - 1].key')
endfunction

" Opens every fold on the way, since Vim cannot tell the state of one inside a closed one.
function! calltree#vim#folds#remember(tree) abort
  let line = calltree#vim#folds#line()
  call extend(a:tree, {'line': line, 'cursor': a:tree.rows[line - 1].key, 'view': winsaveview(), 'closed': {}})
  for line in s:fold_starts(a:tree)
    if foldclosed(line) == line
      let a:tree.closed[a:tree.rows[line - 1].key] = 1
      execute line . 'foldopen'
    endif
  endfor
endfunction

function! calltree#vim#folds#restore(tree) abort
  setlocal foldmethod=expr foldlevel=999
  silent! %foldopen!
  " Inner folds first: :foldclose closes the innermost open one.
  for line in reverse(filter(s:fold_starts(a:tree), 'get(a:tree.closed, a:tree.rows[v:val - 1].key)'))
    silent! execute line . 'foldclose'
  endfor
  let found = index(map(copy(a:tree.rows), 'v:val.key'), a:tree.cursor) + 1
  let line = found > 0 ? found : min([a:tree.line, len(a:tree.rows)])
  call winrestview(extend(get(a:tree, 'view', {}), {'lnum': line}))
  call calltree#vim#paint#path(a:tree)
endfunction

" Padded, or Vim would fill the line with dashes.
function! calltree#vim#folds#text() abort
  return get(b:calltree_tree.rows[v:foldstart - 1], 'folded', '') . repeat(' ', &columns)
endfunction

function! s:fold_starts(tree) abort
  return filter(range(1, len(a:tree.rows)), 'has_key(a:tree.rows[v:val - 1], "folded")')
endfunction
