" Vim's line to the backend: a job with a JSON channel.

let s:ANSWER_WITHIN_MS = 10000
let s:job = v:null
let s:errors = []
let s:effects = []
let s:is_asking = 0

function! calltree#vim#backend#send(request) abort
  if s:ensure_running()
    call ch_sendexpr(s:job, {'request': a:request})
  endif
endfunction

" Waits for the answer, which is a list.
function! calltree#vim#backend#ask(question) abort
  if !s:ensure_running()
    return []
  endif
  let s:is_asking = 1
  try
    let answer = ch_evalexpr(s:job, {'question': a:question}, {'timeout': s:ANSWER_WITHIN_MS})
  catch /E63[01]/
    let answer = []
  finally
    let s:is_asking = 0
  endtry
  return type(answer) == v:t_list ? answer : []
endfunction

function! s:ensure_running() abort
  if s:job isnot v:null && ch_status(s:job) ==# 'open'
    return 1
  endif
  let obstacle = calltree#process#obstacle()
  if obstacle !=# ''
    call calltree#message#show('error', obstacle)
    return 0
  endif
  let s:errors = []
  let script = calltree#process#home() . '/bin/vim-backend.js'
  let s:job = job_start([calltree#process#node(), script, &encoding], {
        \ 'mode': 'json', 'err_mode': 'nl', 'noblock': 1,
        \ 'out_cb': function('s:on_effect'), 'err_cb': function('s:on_error'), 'close_cb': function('s:on_close')})
  call calltree#process#started()
  return 1
endfunction

function! s:on_effect(channel, effect) abort
  " The answer to a question that timed out is a list.
  if type(a:effect) == v:t_dict
    call add(s:effects, a:effect)
    call s:apply_effects(0)
  endif
endfunction

" Windows cannot change under the command line's window, nor during a completion.
function! s:apply_effects(timer) abort
  if s:is_asking || getcmdwintype() !=# ''
    return timer_start(100, function('s:apply_effects'))
  endif
  while !empty(s:effects)
    let effect = remove(s:effects, 0)
    call call(effect.type ==# 'draw' ? 'calltree#vim#tree#draw' : 'calltree#apply', [effect])
  endwhile
endfunction

function! s:on_error(channel, line) abort
  let s:errors = s:errors[-min([len(s:errors), 40]) :] + [a:line]
endfunction

function! s:on_close(channel) abort
  if s:job isnot v:null && job_getchannel(s:job) == a:channel && get(v:, 'exiting', v:null) is v:null
    let s:job = v:null
    call calltree#process#died(s:errors)
  endif
endfunction
