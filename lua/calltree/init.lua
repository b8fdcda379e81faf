-- The plugin's public Lua. Every other module here is private.
local M = {}

--- See `:help calltree-options`.
---@class calltree.Options
---@field depth? integer
---@field page_size? integer
---@field position? "auto"|"left"|"right"|"top"|"bottom"
---@field size? integer
---@field ascii? boolean
---@field picker? "quickfix"|"select"
---@field edges? string[]
---@field hide? string[]
---@field implicit? boolean
---@field keymaps? boolean
---@field keys? table<string, string|false>
---@field tagfunc? boolean
---@field root? string
---@field index? string
---@field node? string
---@field remote_host? boolean

--- Adds to `g:calltree`. The plugin works without this call.
---@param options? calltree.Options
function M.setup(options)
  vim.g.calltree = vim.tbl_extend("force", vim.empty_dict(), vim.g.calltree or {}, options or {})
  if vim.g.loaded_calltree then
    vim.fn["calltree#buffer#catch_up"]()
  end
end

--- Asks for a tree or a search, and shows nothing. See `:help calltree.query()`.
---@param request string|string[] The arguments of `:CallTree`, as one string or as words.
---@param callback fun(err: string?, answer: table?, root: string?)
---@return fun() cancel After it, the callback is not called.
function M.query(request, callback)
  return require("calltree.queries").start(request, callback)
end

return M
