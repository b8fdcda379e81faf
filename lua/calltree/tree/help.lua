local api = vim.api
local M = {}

--- Shows the keys in a floating window, until the user leaves it.
---@param lines string[]
function M.show(lines)
  local buffer = api.nvim_create_buf(false, true)
  local width = 0
  local padded = vim.tbl_map(function(line)
    width = math.max(width, #line + 2)
    return " " .. line
  end, lines)
  api.nvim_buf_set_lines(buffer, 0, -1, false, padded)
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].bufhidden = "wipe"

  width = math.max(1, math.min(width, vim.o.columns - 2))
  local height = math.max(1, math.min(#lines, vim.o.lines - 4))
  local window = api.nvim_open_win(buffer, true, {
    relative = "editor",
    row = math.floor((vim.o.lines - height) / 2) - 1,
    col = math.floor((vim.o.columns - width) / 2) - 1,
    width = width,
    height = height,
    style = "minimal",
    border = "rounded",
  })
  local function close()
    pcall(api.nvim_win_close, window, true)
  end
  for _, key in ipairs({ "q", "<Esc>", "<CR>", "g?" }) do
    vim.keymap.set("n", key, close, { buffer = buffer, nowait = true })
  end
  api.nvim_create_autocmd(
    "WinLeave",
    { buffer = buffer, once = true, callback = vim.schedule_wrap(close) }
  )
end

return M
