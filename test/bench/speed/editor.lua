-- The steps that editor.mjs times. Each is a coroutine, so the editor runs as it does for a user.
local M = {}

local GIVE_UP_MS = 120000
local PAGES = 5
local TYPED_LINES = 10
local uv = vim.uv or vim.loop
local drawings, fault, code_window = 0, nil, nil

local function now()
  return uv.hrtime() / 1e6
end

local function wait_until(is_done)
  local thread, deadline = coroutine.running(), now() + GIVE_UP_MS
  while not is_done() do
    assert(not fault, fault)
    assert(now() < deadline, "no answer")
    vim.defer_fn(function()
      coroutine.resume(thread)
    end, 1)
    coroutine.yield()
  end
end

local function wait_for_drawing(cause)
  local before = drawings
  cause()
  wait_until(function()
    return drawings > before
  end)
end

local steps = {}

function steps.tree(name)
  vim.api.nvim_set_current_win(code_window)
  local start = now()
  vim.cmd("CallTree callers " .. name)
  wait_until(function()
    return vim.b.calltree_title
  end)
  local first = now() - start
  wait_until(function()
    return not vim.b.calltree_title:find("%[loading%]")
  end)
  return { first = first, whole = now() - start }
end

function steps.first_callers(name)
  local start = now()
  vim.cmd("CallTree callers " .. name)
  wait_until(function()
    return vim.b.calltree_title and vim.fn.line("$") > 1
  end)
  return { whole = now() - start }
end

local function find_new_function(name, saves)
  -- An open tree would refresh itself, and fill the caches for the next step.
  vim.cmd("CallTree close")
  vim.api.nvim_set_current_win(code_window)
  vim.fn.append("$", "void " .. name .. "(void) {}")
  vim.fn.cursor(1, 1)
  local start = now()
  if saves then
    vim.cmd("silent write")
  end
  vim.cmd("CallTree find g " .. name)
  wait_until(function()
    return vim.fn.line(".") == vim.fn.line("$")
  end)
  return { whole = now() - start }
end

function steps.save(name)
  return find_new_function(name, true)
end

function steps.unsaved(name)
  return find_new_function(name, false)
end

function steps.save_macro(header)
  vim.cmd("CallTree close")
  vim.api.nvim_set_current_win(code_window)
  vim.cmd("edit " .. vim.fn.fnameescape(header))
  local line = vim.fn.search([[^#\s*define \w\+(.*[^\\]$]])
  vim.fn.setline(line, vim.fn.getline(line):gsub("%)", ") (void)0,", 1) .. "")
  vim.cmd("silent write")
  return {}
end

local function watch_pauses()
  local timer, last_tick, block = uv.new_timer(), now(), 0
  timer:start(
    1,
    1,
    vim.schedule_wrap(function()
      block, last_tick = math.max(block, now() - last_tick), now()
    end)
  )
  return function()
    timer:close()
    return block
  end
end

local function rest(ms)
  local deadline = now() + ms
  wait_until(function()
    return now() > deadline
  end)
end

-- With rests that are long enough for the text to be sent, and the open tree to be drawn again.
function steps.typing(name)
  steps.tree(name)
  vim.api.nvim_set_current_win(code_window)
  local longest_pause = watch_pauses()
  for _ = 1, TYPED_LINES do
    wait_for_drawing(function()
      vim.api.nvim_input("ggO/* typed */<Esc>")
    end)
    rest(50)
  end
  return { block = longest_pause() }
end

function steps.busy(name)
  local longest_pause = watch_pauses()
  local times = steps.tree(name)
  for _ = 1, PAGES do
    if vim.fn.getline("$"):find(" more$") then
      wait_for_drawing(function()
        vim.cmd("normal Gzo")
      end)
    end
  end
  rest(200)
  times.block = longest_pause()
  return times
end

function steps.serve()
  vim.cmd("CallTree close")
  vim.api.nvim_set_current_win(code_window)
  vim.lsp.enable("calltree")
  wait_until(function()
    return vim.lsp.get_clients({ bufnr = 0 })[1]
  end)
  return {}
end

--- `ask` has a method, and a query or the number of a call in the file.
function steps.request(ask)
  local client, params = vim.lsp.get_clients({ bufnr = 0 })[1], { query = ask.query }
  if ask.call then
    vim.fn.cursor(1, 1)
    for _ = 1, ask.call do
      vim.fn.search([[^\s.*\<\zs\h\w*_\w*(]])
    end
    params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  end
  local start, time = now(), nil
  client:request(ask.method, params, function(err)
    time, fault = now() - start, err and err.message
  end)
  wait_until(function()
    return time
  end)
  assert(not fault, fault)
  return { whole = time }
end

function M.start(plugin, options, file)
  vim.opt.runtimepath:prepend(plugin)
  vim.g.calltree = vim.json.decode(options)
  vim.cmd("set columns=200 lines=50 | runtime plugin/calltree.vim")
  vim.cmd("edit " .. vim.fn.fnameescape(file))
  code_window = vim.api.nvim_get_current_win()
  vim.notify = function(text, level)
    fault = level == vim.log.levels.ERROR and text or fault
  end
  vim.api.nvim_create_autocmd("User", {
    pattern = "CallTreeDrawn",
    callback = function()
      drawings = drawings + 1
    end,
  })
end

function M.time(channel, step, name)
  coroutine.wrap(function()
    local succeeded, result = pcall(steps[step], name)
    vim.rpcnotify(channel, succeeded and "timed" or "failed", result)
  end)()
end

return M
