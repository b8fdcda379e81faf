-- Neovim gives 'tagfunc' to a language server only if it is free, so ours has to step aside.
local M = {}

local OURS, THEIRS = "calltree#tags#find", "v:lua.vim.lsp.tagfunc"

---@param event { buf: integer, data: { client_id: integer } }
local function on_attach(event)
  local client = vim.lsp.get_client_by_id(event.data.client_id)
  local finds_definitions = client and client.server_capabilities.definitionProvider
  if finds_definitions and client.name ~= "calltree" and vim.bo[event.buf].tagfunc == OURS then
    vim.bo[event.buf].tagfunc = THEIRS
  end
end

--- Neovim clears the option after this event.
---@param event { buf: integer }
local function on_detach(event)
  vim.schedule(function()
    if
      vim.api.nvim_buf_is_loaded(event.buf) and vim.fn["calltree#context#is_source"](event.buf)
    then
      vim.api.nvim_buf_call(event.buf, vim.fn["calltree#tags#apply"])
    end
  end)
end

function M.give_way_to_servers()
  local group = vim.api.nvim_create_augroup("calltree_tagfunc", {})
  vim.api.nvim_create_autocmd("LspAttach", { group = group, callback = on_attach })
  vim.api.nvim_create_autocmd("LspDetach", { group = group, callback = on_detach })
end

return M
