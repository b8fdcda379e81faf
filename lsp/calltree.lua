-- What `vim.lsp.enable("calltree")` starts. See doc/lsp.md.

---@return string[]
local function command()
  local obstacle = vim.fn["calltree#process#obstacle"]()
  if obstacle ~= "" then
    error("calltree: " .. obstacle, 0)
  end
  local words = {
    vim.fn["calltree#process#node"](),
    vim.fn["calltree#process#home"]() .. "/bin/calltree",
    "lsp",
  }
  for _, name in ipairs({ "root", "index" }) do
    local value = vim.fn["calltree#option"](name, "")
    if type(value) == "string" and value ~= "" then
      table.insert(words, ("--%s=%s"):format(name, value))
    end
  end
  return words
end

--- Neovim lists a call by its name alone, which would show a guess as certain.
---@param method string
---@param side "from"|"to"
---@return lsp.Handler
local function with_marks(method, side)
  return function(err, calls, ...)
    for _, call in ipairs(calls or {}) do
      local item = call[side]
      if item.data.marks ~= "" then
        item.name = ("%s [%s]"):format(item.name, item.data.marks)
      end
    end
    return vim.lsp.handlers[method](err, calls, ...)
  end
end

--- It names no root: one server finds that of each file, and so knows all the unsaved texts.
---@type vim.lsp.Config
return {
  cmd = function(dispatchers)
    return vim.lsp.rpc.start(command(), dispatchers)
  end,
  filetypes = vim.fn["calltree#context#filetypes"](),
  handlers = {
    ["callHierarchy/incomingCalls"] = with_marks("callHierarchy/incomingCalls", "from"),
    ["callHierarchy/outgoingCalls"] = with_marks("callHierarchy/outgoingCalls", "to"),
  },
}
