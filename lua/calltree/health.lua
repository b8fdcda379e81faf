-- :checkhealth calltree
local M = {}

local OLDEST_NODE = 20

--- The functions have moved and changed their names since Neovim 0.7.
---@param kind "start"|"ok"|"info"|"error"
---@param text string
local function report(kind, text)
  local health = vim.fn.has("nvim-0.8") == 1 and vim.health or require("health")
  local write = health[kind] or health["report_" .. kind]
  write(text)
end

---@param ... string The arguments of Node.
---@return boolean succeeded, string[] output
local function node(...)
  local output = vim.fn.systemlist({ vim.fn["calltree#process#node"](), ... })
  return vim.v.shell_error == 0, output
end

---@return boolean
local function check_installation()
  local obstacle = vim.fn["calltree#process#obstacle"]()
  if obstacle ~= "" then
    report("error", obstacle)
    return false
  end
  local version = select(2, node("--version"))[1] or "of no known version"
  if (tonumber(version:match("^v(%d+)")) or 0) < OLDEST_NODE then
    report("error", ("Node.js %s is too old. Install %d or later."):format(version, OLDEST_NODE))
    return false
  end
  report("ok", "Node.js " .. version)

  local home = vim.fn["calltree#process#home"]()
  local loaded, output = node(home .. "/dist/editor/hosts/self-check.js")
  if loaded then
    report("ok", "The plugin is built, and its packages load: " .. home)
  else
    report("error", output[1] or "Node.js ended with no message")
  end
  return loaded
end

function M.check()
  report("start", "calltree")
  if check_installation() then
    local pid = require("calltree.backend").pid()
    report(
      "info",
      pid and ("The backend runs as process " .. pid) or "The backend starts at first use"
    )
    report("info", ":CallTree status describes the index of the current buffer's project")
  end
end

return M
