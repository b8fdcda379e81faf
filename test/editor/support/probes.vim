" What the tests ask of an editor.

function! TestCall(name, args) abort
  try
    return [v:true, call(a:name, a:args)]
  catch
    return [v:false, v:exception]
  endtry
endfunction

function! TestType(keys) abort
  return feedkeys(eval('"' . escape(substitute(a:keys, '"\|\\>\@!', '\\&', 'g'), '<') . '"'), 't')
endfunction

function! TestClick(row, column) abort
  let [top, left] = win_screenpos(0)
  let [row, column] = [top + a:row - 1, left + a:column - 1]
  if has('nvim')
    call nvim_input_mouse('left', 'press', '', 0, row - 1, column - 1)
    call nvim_input_mouse('left', 'release', '', 0, row - 1, column - 1)
  else
    call test_setmouse(row, column)
    call feedkeys("\<LeftMouse>\<LeftRelease>", 't')
  endif
endfunction

function! TestTreeWindows() abort
  return map(filter(range(1, winnr('$')), 'getwinvar(v:val, "&filetype") ==# "calltree"'), 'win_getid(v:val)')
endfunction

function! TestRows(nth) abort
  let g:test_rows = []
  for window in TestTreeWindows()[a:nth : a:nth]
    call win_execute(window, 'let g:test_rows = TestRowsHere()')
  endfor
  return g:test_rows
endfunction

function! TestRowsHere() abort
  let lines = filter(range(1, line('$')), 'foldclosed(v:val) < 0 || foldclosed(v:val) == v:val')
  return map(lines, 'foldclosed(v:val) < 0 ? getline(v:val) : trim(foldtextresult(v:val), " ", 2)')
endfunction

" The pieces of the current buffer that have this highlight.
function! TestHighlighted(group) abort
  let spans = []
  if has('nvim')
    for namespace in values(nvim_get_namespaces())
      for [_, row, column, mark] in nvim_buf_get_extmarks(0, namespace, 0, -1, {'details': v:true})
        if get(mark, 'hl_group', '') ==# a:group
          call add(spans, strpart(getline(row + 1), column, mark.end_col - column))
        endif
      endfor
    endfor
  else
    for line in range(1, line('$'))
      for mark in filter(prop_list(line), 'v:val.type ==# a:group')
        call add(spans, strpart(getline(line), mark.col - 1, mark.length))
      endfor
    endfor
  endif
  return spans
endfunction

" The preview window's file and cursor, or [].
function! TestPreview() abort
  let g:test_preview = []
  for number in filter(range(1, winnr('$')), 'getwinvar(v:val, "&previewwindow")')
    call win_execute(win_getid(number), 'let g:test_preview = [expand("%:t"), line("."), col(".")]')
  endfor
  return g:test_preview
endfunction
