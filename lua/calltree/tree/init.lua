-- Neovim's tree buffers. The backend decides what the rows are; this splices them in.
local backend = require("calltree.backend")
local folds = require("calltree.tree.folds")
local paint = require("calltree.tree.paint")

local api = vim.api
local M = {}

---@class calltree.Place
---@field file string
---@field line integer
---@field column integer

--- `ShownRow` in src/editor/protocol.ts, which explains the fields.
---@class calltree.Row
---@field key string
---@field text string
---@field spans { [1]: integer, [2]: integer, [3]: string }[]
---@field depth integer
---@field fold string
---@field folded? string
---@field unloaded? boolean
---@field name? string
---@field label? integer[]
---@field definition? calltree.Place
---@field sites? calltree.Place[]
---@field site? integer From 0.
---@field is_painted? boolean

---@class calltree.Tree
---@field id integer
---@field buffer integer
---@field rows calltree.Row[]
---@field view calltree.View
---@field seed string
---@field kept boolean
---@field width integer What the backend takes its width to be.
---@field reveal table How its window opens: `Reveal` in the protocol.

---@type table<integer, calltree.Tree> By buffer.
local trees = {}
local group = api.nvim_create_augroup("calltree_tree", {})

---@param matches fun(tree: calltree.Tree): boolean
---@return calltree.Tree?
local function find(matches)
  return vim.tbl_filter(matches, vim.tbl_values(trees))[1]
end

--- The one that commands in this tab page change.
---@return calltree.Tree?
local function main()
  return find(function(tree)
    return not tree.kept and vim.fn["calltree#window#is_at_home"](tree.buffer) == 1
  end)
end

--- The tree that the user is in.
---@return calltree.Tree
local function current()
  return trees[api.nvim_get_current_buf()]
end

function M.report_widths()
  for _, tree in pairs(trees) do
    local width = vim.fn["calltree#window#width"](tree.buffer)
    if width ~= tree.width then
      tree.width = width
      backend.send({ type = "resized", tree = tree.id, width = width })
    end
  end
end

---@param tree calltree.Tree
local function remember_view(tree)
  local here = vim.fn.bufwinid(tree.buffer)
  local window = here > 0 and here or vim.fn.win_findbuf(tree.buffer)[1]
  if window then
    api.nvim_win_call(window, function()
      tree.view = folds.take_view(tree.rows)
    end)
  end
end

---@param tree calltree.Tree
local function restore_view(tree)
  folds.restore_view(tree.rows, tree.view)
  paint.path(tree)
end

---@param id integer
---@return calltree.Tree
local function create(id)
  local buffer = api.nvim_create_buf(false, true)
  local tree = { id = id, buffer = buffer, rows = {}, view = folds.first_view() }
  trees[buffer] = tree
  api.nvim_buf_set_name(buffer, "calltree://" .. buffer)
  vim.bo[buffer].undolevels = -1
  -- A session names a "nofile" buffer with :file, which fails if it is in two windows.
  vim.bo[buffer].buftype = "nowrite"

  local function on(event, callback)
    api.nvim_create_autocmd(event, { group = group, buffer = buffer, callback = callback })
  end
  on("CursorMoved", function()
    paint.path(tree)
    vim.fn["calltree#preview#follow"]()
  end)
  on("BufWinLeave", function()
    remember_view(tree)
    vim.schedule(M.report_widths)
  end)
  on("BufUnload", function()
    trees[buffer] = nil
    if vim.v.exiting == vim.NIL then
      backend.send({ type = "dropped", tree = id })
      -- Its name would be in the way, if the buffer was only unloaded.
      vim.schedule(function()
        pcall(api.nvim_buf_delete, buffer, { force = true })
      end)
    end
  end)
  return tree
end

---@param tree calltree.Tree
local function open_window(tree)
  vim.fn["calltree#window#open"](tree.buffer)
  vim.cmd([[
    setlocal foldexpr=v:lua.require'calltree.tree'.fold_level(v:lnum)
    setlocal foldtext=v:lua.require'calltree.tree'.fold_text(v:foldstart)
    setlocal winhighlight=Folded:CallTreeFolded
  ]])
  vim.fn["calltree#actions#bind"](tree.reveal.bindings)
  -- Last, so that the user's FileType autocommands have the last word.
  vim.bo.filetype = "calltree"
  restore_view(tree)
end

---@param tree calltree.Tree
---@param focus boolean
local function reveal(tree, focus)
  local here = api.nvim_get_current_win()
  if vim.fn["calltree#window#find"](tree.buffer) == 0 then
    local opened, fault = pcall(open_window, tree)
    api.nvim_set_current_win(here)
    if not opened then
      return vim.fn["calltree#message#show"]("error", fault:match("E%d+:.*") or fault)
    end
  end
  if focus then
    api.nvim_set_current_win(vim.fn["calltree#window#find"](tree.buffer))
  end
end

---@param tree calltree.Tree
---@param splices { at: integer, removed: integer, rows: calltree.Row[] }[]
local function apply_splices(tree, splices)
  -- The folds would be worked out again for each splice.
  for _, window in ipairs(vim.fn.win_findbuf(tree.buffer)) do
    vim.fn.win_execute(window, "setlocal foldmethod=manual | silent! normal! zE")
  end
  vim.bo[tree.buffer].modifiable = true
  local old, rows, next_old = tree.rows, {}, 1
  for _, splice in ipairs(splices) do
    local unchanged = splice.at - #rows
    vim.list_extend(rows, old, next_old, next_old + unchanged - 1)
    vim.list_extend(rows, splice.rows)
    next_old = next_old + unchanged + splice.removed

    if splice.removed > 0 then
      paint.clear(tree, splice.at, splice.at + splice.removed)
    end
    local lines = vim.tbl_map(function(row)
      return row.text
    end, splice.rows)
    api.nvim_buf_set_lines(tree.buffer, splice.at, splice.at + splice.removed, true, lines)
  end
  tree.rows = vim.list_extend(rows, old, next_old)
  vim.bo[tree.buffer].modifiable = false
end

---@param draw table `Draw` in the protocol.
function M.draw(draw)
  local tree = find(function(tree)
    return tree.id == draw.tree
  end) or (draw.reveal and create(draw.tree))
  if not tree then
    return
  end
  tree.seed, tree.kept = draw.seed, draw.kept
  -- A report of "no window" may have crossed this drawing, so it stands until the next report.
  tree.width = tree.width == 0 and 0 or draw.width
  vim.b[tree.buffer].calltree_title = draw.title
  vim.bo[tree.buffer].bufhidden = tree.kept and "wipe" or "hide"
  if draw.reveal then
    vim.b[tree.buffer].calltree_place = draw.reveal.place
  end

  remember_view(tree)
  if draw.whole then
    draw.splices[1].removed = api.nvim_buf_line_count(tree.buffer)
  end
  apply_splices(tree, draw.splices)
  tree.view = folds.arrange(tree.view, draw)
  for _, window in ipairs(vim.fn.win_findbuf(tree.buffer)) do
    api.nvim_win_call(window, function()
      restore_view(tree)
    end)
  end
  if draw.reveal then
    tree.reveal = draw.reveal
    local is_typing = api.nvim_get_mode().mode:match("^[iRt]")
    reveal(tree, draw.reveal.from == api.nvim_get_current_win() and not is_typing)
  end
  paint.rows(tree)
  M.report_widths()
  api.nvim_exec_autocmds("User", { pattern = "CallTreeDrawn", modeline = false })
end

--- Shows the main tree, and says whether there is one.
---@param focus boolean
---@return boolean
function M.show(focus)
  local tree = main()
  if tree then
    reveal(tree, focus)
    M.report_widths()
  end
  return tree ~= nil
end

---@param buffer integer
function M.reopen(buffer)
  reveal(trees[buffer], false)
  M.report_widths()
end

--- Closes the tree that the user is in, or else the main one. Says whether it was open.
---@return boolean
function M.close()
  local tree = current() or main()
  return tree ~= nil and vim.fn["calltree#window#close"](tree.buffer)
end

--- Says whether there was a tree to close or to show.
---@return boolean
function M.toggle()
  return M.close() or M.show(true)
end

---@return table address `RowAddress` in the protocol.
function M.address()
  return folds.address(current())
end

---@return calltree.Row
function M.row()
  return current().rows[folds.line()]
end

---@return integer[]
function M.depths()
  return vim.tbl_map(function(row)
    return row.depth
  end, current().rows)
end

---@param site integer
function M.choose_site(site)
  M.row().site = site
end

function M.help()
  require("calltree.tree.help").show(current().reveal.help)
end

---@return integer[]
function M.buffers()
  return vim.tbl_keys(trees)
end

--- For a new backend, which takes every tree to have no window.
---@return string[]
function M.seeds()
  return vim.tbl_map(function(tree)
    tree.width = 0
    return tree.seed
  end, vim.tbl_values(trees))
end

---@param line integer
---@return string
function M.fold_level(line)
  local tree = current()
  return tree and tree.rows[line] and tree.rows[line].fold or "0"
end

---@param line integer
---@return string|table
function M.fold_text(line)
  local tree = current()
  return tree and paint.folded(tree.rows[line]) or ""
end

api.nvim_create_autocmd({ "VimResized", "WinScrolled", "WinEnter", "BufWinEnter" }, {
  group = group,
  callback = function()
    vim.schedule(M.report_widths)
  end,
})

return M
