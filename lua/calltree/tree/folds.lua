-- The folds and the cursor of the current tree window. They are real folds, which any command may
-- change, so they are read before each drawing and put back after it, by the rows' keys.
local M = {}

---@class calltree.View
---@field closed table<string, boolean> By a row's key.
---@field cursor? string The key of the cursor's row.
---@field window table As from `winsaveview()`.

--- The cursor's line. In a closed fold, that of the row which stands for it.
---@return integer
function M.line()
  local start = vim.fn.foldclosed(".")
  return start > 0 and start or vim.fn.line(".")
end

---@param rows calltree.Row[]
---@param on_closed? fun(line: integer) Runs before the next row is looked at.
---@return table<string, boolean>
local function closed_rows(rows, on_closed)
  local closed = {}
  for line, row in ipairs(rows) do
    if row.folded and vim.fn.foldclosed(line) == line then
      closed[row.key] = true
      if on_closed then
        on_closed(line)
      end
    end
  end
  return closed
end

---@param tree calltree.Tree
---@return table address `RowAddress` in the protocol.
function M.address(tree)
  local closed = vim.tbl_keys(closed_rows(tree.rows))
  return { tree = tree.id, key = tree.rows[M.line()].key, closed = closed }
end

---@return calltree.View
function M.first_view()
  return { closed = {}, window = { lnum = 1, col = 0, topline = 1, leftcol = 0 } }
end

--- Opens every fold on the way, since the state of one inside a closed one cannot be read.
---@param rows calltree.Row[]
---@return calltree.View
function M.take_view(rows)
  local window = vim.fn.winsaveview()
  window.lnum = M.line()
  local closed = closed_rows(rows, function(line)
    vim.cmd(line .. "foldopen")
  end)
  return { closed = closed, cursor = rows[window.lnum].key, window = window }
end

---@param view calltree.View
---@param change table `Arrangement` in the protocol.
---@return calltree.View
function M.arrange(view, change)
  view = change.reset and M.first_view() or view
  for _, key in ipairs(change.open or {}) do
    view.closed[key] = nil
  end
  for _, key in ipairs(change.close or {}) do
    view.closed[key] = true
  end
  view.cursor = change.cursor or view.cursor
  return view
end

---@param rows calltree.Row[]
---@param view calltree.View
function M.restore_view(rows, view)
  vim.cmd("setlocal foldmethod=expr foldlevel=999 | silent! %foldopen!")
  view.window.lnum = math.min(view.window.lnum, #rows)
  -- Inner folds first: :foldclose closes the innermost open one.
  for line = #rows, 1, -1 do
    local row = rows[line]
    if row.folded and view.closed[row.key] then
      vim.cmd("silent! " .. line .. "foldclose")
    end
    if row.key == view.cursor then
      view.window.lnum = line
    end
  end
  vim.fn.winrestview(view.window)
end

return M
