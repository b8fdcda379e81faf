" Highlights, as text properties.

" More rows wait for a timer, so that Vim takes keys in between.
let s:ROWS_AT_ONCE = 150

" Paints the rows that are new.
function! calltree#vim#paint#rows(tree, ...) abort
  if !has('textprop') || !bufloaded(a:tree.buffer)
    return
  endif
  call s:define_types()
  let [rows, buffer] = [a:tree.rows, a:tree.buffer]
  let lines = filter(range(1, len(rows)), '!has_key(rows[v:val - 1], "is_painted")')
  for line in lines[: s:ROWS_AT_ONCE - 1]
    let rows[line - 1].is_painted = 1
    for [start, end, group] in rows[line - 1].spans
      call prop_add(line, start + 1, {'bufnr': buffer, 'length': end - start, 'type': 'CallTree' . group})
    endfor
  endfor
  call timer_stop(get(a:tree, 'painter', -1))
  if len(lines) > s:ROWS_AT_ONCE
    let a:tree.painter = timer_start(1, function('calltree#vim#paint#rows', [a:tree]))
  endif
endfunction

" Marks the names from the cursor's row up to the root, in the current window.
function! calltree#vim#paint#path(tree) abort
  if !has('textprop')
    return
  endif
  call s:define_types()
  call calltree#vim#paint#clear_path(a:tree)
  let [line, depth] = [calltree#vim#folds#line(), len(a:tree.rows)]
  while line > 0 && depth > 0
    let row = a:tree.rows[line - 1]
    if row.depth < depth
      let depth = row.depth
      if has_key(row, 'label')
        call prop_add(line, row.label[0] + 1, {'end_col': row.label[1] + 1, 'type': 'CallTreePath'})
        call add(a:tree.path, line)
      endif
    endif
    let line -= 1
  endwhile
endfunction

function! calltree#vim#paint#clear_path(tree) abort
  for line in a:tree.path
    call prop_remove({'type': 'CallTreePath', 'bufnr': a:tree.buffer}, line)
  endfor
  let a:tree.path = []
endfunction

function! s:define_types() abort
  if empty(prop_type_get('CallTreePath'))
    for group in map(calltree#window#highlights(), '"CallTree" . v:val')
      call prop_type_add(group, {'highlight': group, 'combine': 1, 'priority': group ==# 'CallTreePath'})
    endfor
  endif
endfunction
