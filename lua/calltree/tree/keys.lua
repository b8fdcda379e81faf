-- The keys of a tree in Neovim. An action with no function here is the backend's.
local backend = require("calltree.backend")
local folds = require("calltree.tree.folds")
local help = require("calltree.tree.help")

local M = {}

---@param tree calltree.Tree
---@param action string
---@param site? integer
local function send(tree, action, site)
  backend.send({ type = "action", action = action, row = folds.address(tree), site = site })
end

--- The row's call; for a root, its definition.
---@param row calltree.Row
---@return calltree.Place?
local function place_of(row)
  return row.sites and row.sites[row.site + 1] or row.definition
end

---@param row calltree.Row
---@param place? calltree.Place
---@param preview? boolean
local function go(row, place, preview)
  if place and preview then
    vim.fn["calltree#jump#preview"](place)
  elseif place then
    vim.fn["calltree#jump#to"](place, row.name)
  elseif row.name then
    vim.fn["calltree#message#show"]("warning", row.name .. " has no declaration in the index.")
  end
end

---@param row calltree.Row
---@param tree calltree.Tree
---@param step integer
local function step_site(row, tree, step)
  if row.sites and #row.sites > 1 then
    row.site = (row.site + step) % #row.sites
    send(tree, "choose_site", row.site)
  end
  go(row, place_of(row), true)
end

--- Runs fold commands from the row that the user sees, and ends on one that they see.
---@param commands string
local function fold(commands)
  vim.fn.cursor(folds.line(), 0)
  vim.cmd("silent! normal! " .. commands)
  vim.fn.cursor(folds.line(), 0)
end

---@type table<string, fun(row: calltree.Row, tree: calltree.Tree)>
local actions = {}

function actions.call(row, tree)
  if row.name then
    go(row, place_of(row))
  else
    actions.open(row, tree)
  end
end

function actions.definition(row)
  go(row, row.definition)
end

function actions.preview(row)
  go(row, place_of(row), true)
end

function actions.next_call(row, tree)
  step_site(row, tree, 1)
end

function actions.previous_call(row, tree)
  step_site(row, tree, -1)
end

function actions.open(row, tree)
  if row.unloaded then
    send(tree, "load")
  else
    fold("zo")
  end
end

function actions.fold()
  fold("zc")
end

function actions.toggle(row, tree)
  if row.unloaded then
    send(tree, "load")
  else
    fold("za")
  end
end

function actions.open_all()
  fold("zR")
end

function actions.fold_all()
  fold("zM")
end

function actions.fold_others(row)
  fold(row.folded and "zMzvzc" or "zMzv")
end

function actions.help(_, tree)
  help.show(tree.reveal.help)
end

function actions.close(_, tree)
  vim.fn["calltree#window#close"](tree.buffer)
end

---@param tree calltree.Tree
function M.bind(tree)
  for _, binding in ipairs(tree.reveal.bindings) do
    local function press()
      local action = actions[binding.action]
      if action then
        action(tree.rows[folds.line()], tree)
      else
        send(tree, binding.action)
      end
    end
    for _, key in ipairs(binding.keys) do
      vim.keymap.set("n", key, press, { buffer = tree.buffer, nowait = true, desc = binding.help })
    end
  end
end

return M
