" The way from a command to the backend, in both editors. src/editor/protocol.ts has the messages.
"
" Two modules exist once for each editor, with the same functions: `backend` and `tree`, in
" lua/calltree for Neovim and in autoload/calltree/vim for Vim. All else is shared.

" What is going on, such as a build's progress, for a status line.
function! calltree#status() abort
  return calltree#message#activity()
endfunction

function! calltree#command(name, args, bang, range) abort
  " Closing a tree cancels its work, so that news must not arrive after this command.
  call calltree#native('tree', 'report_widths')
  let word = a:name ==# 'CallTree' ? trim(a:args) : ''
  if word ==# 'close'
    call calltree#native('tree', 'close')
  elseif word ==# 'follow'
    call s:toggle_follow()
  elseif word !=# 'toggle' || !calltree#native('tree', 'toggle')
    call calltree#send({'type': 'command', 'name': a:name, 'args': a:args,
          \ 'bang': a:bang ? v:true : v:false, 'context': calltree#context#get(a:range)})
  endif
endfunction

function! calltree#option(name, default) abort
  let options = get(g:, 'calltree', {})
  return type(options) == v:t_dict ? get(options, a:name, a:default) : a:default
endfunction

" Calls a function of this editor's own `backend` or `tree`.
function! calltree#native(module, name, ...) abort
  if has('nvim')
    return luaeval('require("calltree." .. _A[1])[_A[2]](unpack(_A[3]))', [a:module, a:name, a:000])
  endif
  return call('calltree#vim#' . a:module . '#' . a:name, a:000)
endfunction

" Starts the backend if need be.
function! calltree#send(request) abort
  call calltree#native('backend', 'send', a:request)
endfunction

" Does what the backend asks.
function! calltree#apply(effect) abort
  let type = a:effect.type
  try
    if type ==# 'message'
      call calltree#message#show(a:effect.level, a:effect.text)
    elseif type ==# 'progress'
      call calltree#message#progress(a:effect.text)
    elseif type ==# 'fit'
      call calltree#window#fit(a:effect.place)
    elseif type ==# 'shown'
      call calltree#unsaved#on_shown(a:effect.edit)
    elseif type ==# 'list'
      call calltree#quickfix#take(a:effect)
    elseif type ==# 'jump'
      call calltree#jump#to_hit(a:effect.place, a:effect.origin)
    elseif type ==# 'tag'
      call calltree#jump#to_tag(a:effect.origin, a:effect.otherwise)
    endif
  catch /^Vim\%((\a\+)\)\=:E/
    call calltree#message#exception()
  endtry
endfunction

function! s:toggle_follow() abort
  let was_on = get(t:, 'calltree_follows')
  let t:calltree_follows = !was_on
  augroup calltree_follow
    autocmd!
    if !empty(filter(gettabinfo(), 'get(v:val.variables, "calltree_follows")'))
      autocmd CursorMoved * call s:follow()
    endif
  augroup END
  call calltree#message#show('info', was_on ? 'The tree stays.' : 'The tree follows the cursor.')
  if !was_on
    call calltree#native('tree', 'show', v:false)
    call s:follow()
  endif
endfunction

function! s:follow() abort
  if get(t:, 'calltree_follows') && calltree#context#is_source(bufnr('')) && mode() ==# 'n'
    call calltree#send({'type': 'moved', 'context': calltree#context#get(0)})
  endif
endfunction
