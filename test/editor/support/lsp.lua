-- What the tests ask of Neovim's own client.

--- The client of that name in the current buffer, once it is ready.
function _G.TestClient(name)
  local filter = { name = name or "calltree", bufnr = 0 }
  assert(vim.wait(30000, function()
    return vim.lsp.get_clients(filter)[1] ~= nil
  end))
  return vim.lsp.get_clients(filter)[1]
end

--- With no parameters, about the cursor. Returns JSON.
function _G.TestRequest(method, json)
  local client = _G.TestClient()
  local at_cursor = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local params = vim.tbl_extend("force", at_cursor, vim.json.decode(json))
  local response = assert(client:request_sync(method, params, 30000))
  return vim.json.encode({ err = response.err and response.err.message, result = response.result })
end
