" Going to a place. A path reaches only functions, never an Ex command, so any character is safe.

" From a tree or a picker: in the window with code that the user was in last, or in one that
" an Ex command, the optional argument, splits off from it.
function! calltree#jump#to(place, name, ...) abort
  try
    call calltree#jump#check(a:place)
    call calltree#preview#close()
    call calltree#window#enter_code()
    execute get(a:000, 0, '')
    call calltree#jump#push_tag(win_getid(), a:name)
    normal! m'
    call calltree#jump#show(a:place)
    setlocal buflisted
  catch
    call calltree#message#exception()
  endtry
endfunction

" The one hit of a search. If the user has turned to something else, it is listed instead.
function! calltree#jump#to_hit(place, origin) abort
  if win_getid() == a:origin.window && mode() !~# '^[iR]'
    return calltree#jump#to(a:place, a:origin.name)
  endif
  let item = {'filename': a:place.file, 'lnum': a:place.line, 'col': a:place.column, 'text': a:origin.name}
  call setqflist([], ' ', {'nr': '$', 'title': a:origin.name, 'items': [item]})
  call calltree#message#show('info', 'Found ' . a:origin.name . '. :cc goes there.')
endfunction

function! calltree#jump#to_tag(origin, otherwise) abort
  if empty(taglist('\C^\V' . escape(a:origin.name, '\') . '\$'))
    return calltree#message#show('error', a:otherwise)
  endif
  call calltree#window#enter_code()
  execute 'tjump' escape(a:origin.name, '|"')
endfunction

" Makes CTRL-T in that window return to where its cursor is now.
function! calltree#jump#push_tag(window, name) abort
  call win_execute(a:window, 'let s:from = [bufnr(""), line("."), col("."), 0]')
  let stack = gettagstack(a:window)
  let below = stack.curidx > 1 ? stack.items[: stack.curidx - 2] : []
  let items = below[-min([len(below), 19]) :] + [{'tagname': a:name, 'from': s:from}]
  call settagstack(a:window, {'items': items}, 'r')
  call settagstack(a:window, {'curidx': len(items) + 1})
endfunction

function! calltree#jump#check(place) abort
  if !filereadable(a:place.file) && !bufloaded(a:place.file)
    throw 'Cannot read ' . fnamemodify(a:place.file, ':~:.') . '. :CallTree index updates the index.'
  endif
endfunction

" In the current window.
function! calltree#jump#show(place) abort
  let relative = fnamemodify(a:place.file, ':.')
  let buffer = bufadd(relative =~# '^[~$]' ? a:place.file : relative)
  if buffer != bufnr('')
    execute 'keepjumps' (&modified ? 'hide' : '') 'buffer' buffer
  endif
  call cursor(a:place.line, a:place.column)
  normal! zv
endfunction
