-- Highlights, as extmarks.
local folds = require("calltree.tree.folds")

local api = vim.api
local M = {}

--- More rows wait for a timer, so that the editor takes keys in between.
local ROWS_AT_ONCE = 300

local spans_namespace = api.nvim_create_namespace("calltree")
local path_namespace = api.nvim_create_namespace("calltree_path")

--- Takes the highlights from lines that are about to go. Lines count from 0; `stop` is excluded.
---@param tree calltree.Tree
---@param start integer
---@param stop integer
function M.clear(tree, start, stop)
  api.nvim_buf_clear_namespace(tree.buffer, spans_namespace, start, stop)
end

--- Paints the rows that are new.
---@param tree calltree.Tree
function M.rows(tree)
  if not api.nvim_buf_is_loaded(tree.buffer) then
    return
  end
  local painted = 0
  for line, row in ipairs(tree.rows) do
    if not row.is_painted then
      if painted == ROWS_AT_ONCE then
        return vim.defer_fn(function()
          M.rows(tree)
        end, 1)
      end
      row.is_painted, painted = true, painted + 1
      for _, span in ipairs(row.spans) do
        local mark = { end_col = span[2], hl_group = "CallTree" .. span[3], priority = 100 }
        api.nvim_buf_set_extmark(tree.buffer, spans_namespace, line - 1, span[1], mark)
      end
    end
  end
end

--- Marks the names from the cursor's row up to the root.
---@param tree calltree.Tree
function M.path(tree)
  api.nvim_buf_clear_namespace(tree.buffer, path_namespace, 0, -1)
  local depth = math.huge
  for line = folds.line(), 1, -1 do
    local row = tree.rows[line]
    if row.depth < depth then
      depth = row.depth
      if row.label then
        local mark = { end_col = row.label[2], hl_group = "CallTreePath", priority = 200 }
        api.nvim_buf_set_extmark(tree.buffer, path_namespace, line - 1, row.label[1], mark)
      end
    end
  end
end

--- A closed fold looks like any row, as far as 'foldtext' allows: it has colours since 0.10.
--- The padding keeps the editor from filling the line with dots.
---@param row calltree.Row
---@return string|table
function M.folded(row)
  local text, padding = row.folded or row.text, (" "):rep(vim.o.columns)
  if vim.fn.has("nvim-0.10") == 0 then
    return text .. padding
  end
  local chunks, offset = {}, 0
  for _, span in ipairs(row.spans) do
    table.insert(chunks, { text:sub(offset + 1, span[2]), "CallTree" .. span[3] })
    offset = span[2]
  end
  table.insert(chunks, { padding, "CallTreeFolded" })
  return chunks
end

return M
