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
---@field keymaps? boolean
---@field root? string
---@field index? string
---@field node? string
---@field remote_host? boolean

--- Adds to `g:calltree`. The plugin works without this call.
---@param options? calltree.Options
function M.setup(options)
  vim.g.calltree = vim.tbl_extend("force", vim.empty_dict(), vim.g.calltree or {}, options or {})
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local filetype = vim.bo[buffer].filetype
    if vim.tbl_contains(vim.g.calltree_filetypes or {}, filetype) then
      vim.api.nvim_buf_call(buffer, function()
        vim.fn["calltree#keymaps#apply"]()
      end)
    end
  end
end

return M
