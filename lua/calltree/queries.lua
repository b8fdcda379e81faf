-- The queries of scripts that wait for their answers.
local M = {}

---@alias calltree.Callback fun(err: string?, answer: table?, root: string?)

---@type table<integer, calltree.Callback>
local waiting = {}
local last_id = 0

---@param request any
---@return string? args
local function as_arguments(request)
  if type(request) == "table" and #request > 0 and #request == vim.tbl_count(request) then
    -- A search's pattern is all the rest of the line, spaces too.
    local space = request[1] == "find" and " " or "\\ "
    local words = vim.tbl_map(function(word)
      return (tostring(word):gsub(" ", space))
    end, request)
    return table.concat(words, " ")
  end
  return type(request) == "string" and request or nil
end

---@param request string|string[]
---@param callback calltree.Callback
---@return fun() cancel
function M.start(request, callback)
  local args = as_arguments(request)
  if not args or type(callback) ~= "function" then
    error(
      'calltree.query() takes a string or a list of words, and a function: query("callers main", print)',
      2
    )
  end
  last_id = last_id + 1
  local id, backend = last_id, require("calltree.backend")
  waiting[id] = callback
  if
    not backend.send({
      type = "query",
      id = id,
      args = args,
      context = vim.fn["calltree#context#get"](0),
    })
  then
    vim.schedule(function()
      M.finish({ id = id, error = "The backend cannot start. See :checkhealth calltree." })
    end)
  end
  return function()
    if waiting[id] then
      waiting[id] = nil
      backend.send({ type = "unasked", id = id })
    end
  end
end

---@param effect { id: integer, error?: string, json?: string, root?: string }
function M.finish(effect)
  local callback = waiting[effect.id]
  waiting[effect.id] = nil
  if not callback then
    return
  elseif effect.error then
    return callback(effect.error)
  end
  local decoded, answer = pcall(vim.json.decode, effect.json, { luanil = { object = true } })
  if decoded then
    callback(nil, answer, effect.root)
  else
    callback("The tree is too deep for Neovim's JSON. Give a lower --depth.")
  end
end

--- For a backend that has died.
function M.fail_all()
  for _, id in ipairs(vim.tbl_keys(waiting)) do
    vim.schedule(function()
      M.finish({ id = id, error = "The backend stopped." })
    end)
  end
end

return M
