-- Neovim's line to the remote plugin. src/editor/protocol.ts has the messages.
local M = {}

local MAX_ERROR_LINES = 40

---@type integer? The job's channel.
local channel
local started_in_host = false
---@type table[] Effects that wait for their turn.
local effects = {}

---@return boolean
local function uses_host()
  return vim.fn.empty(vim.fn["calltree#option"]("remote_host", 0)) == 0
end

--- The manifest defines a function only when it is first called.
---@return boolean
local function is_in_manifest()
  return vim.fn.exists("#FuncUndefined#CallTreeHostSend") + vim.fn.exists("*CallTreeHostSend") > 0
end

---@return integer? channel
local function start_job()
  local errors = {}
  local entry = vim.fn["calltree#process#home"]() .. "/rplugin/node/calltree.js"
  return vim.fn.jobstart({ vim.fn["calltree#process#node"](), entry }, {
    rpc = true,
    on_stderr = function(_, lines)
      vim.list_extend(errors, lines)
      errors = vim.list_slice(errors, math.max(1, #errors - MAX_ERROR_LINES))
    end,
    on_exit = function(job)
      if job == channel and vim.v.exiting == vim.NIL then
        channel = nil
        require("calltree.queries").fail_all()
        vim.fn["calltree#process#died"](errors)
      end
    end,
  })
end

---@return boolean
local function ensure_running()
  if channel or started_in_host then
    return true
  end
  local obstacle = vim.fn["calltree#process#obstacle"]()
  if obstacle == "" and uses_host() and not is_in_manifest() then
    obstacle = 'The option "remote_host" needs :UpdateRemotePlugins, then a restart.'
  end
  if obstacle ~= "" then
    vim.fn["calltree#message#show"]("error", obstacle)
    return false
  end
  if uses_host() then
    started_in_host = true
  else
    channel = start_job()
  end
  vim.fn["calltree#process#started"]()
  return true
end

---@param effect table
local function apply(effect)
  if effect.type == "draw" then
    require("calltree.tree").draw(effect)
  elseif effect.type == "choose" then
    require("calltree.picker").choose(effect)
  elseif effect.type == "answer" then
    require("calltree.queries").finish(effect)
  else
    vim.fn["calltree#apply"](effect)
  end
end

local function apply_next_effect()
  -- Windows cannot change under the command line's window.
  if vim.fn.getcmdwintype() ~= "" then
    vim.defer_fn(apply_next_effect, 100)
  else
    apply(table.remove(effects, 1))
  end
end

---@param request table
---@return boolean sent
function M.send(request)
  if not ensure_running() then
    return false
  elseif started_in_host then
    vim.fn.CallTreeHostSend(request)
  else
    -- It fails if the job has just died. `on_exit` will see to that.
    pcall(vim.rpcnotify, channel, "request", request)
  end
  return true
end

--- Waits for the answer.
---@param question table
---@return table[]|string[]
function M.ask(question)
  if not ensure_running() then
    return {}
  elseif started_in_host then
    return vim.fn.CallTreeHostAsk(question)
  end
  local answered, answer = pcall(vim.rpcrequest, channel, "question", question)
  return answered and answer or {}
end

--- Called by the remote plugin, maybe during a completion, when text must not change.
---@param json string
function M.receive(json)
  table.insert(effects, vim.json.decode(json))
  vim.schedule(apply_next_effect)
end

---@return integer? pid
function M.pid()
  return channel and vim.fn.jobpid(channel)
end

return M
