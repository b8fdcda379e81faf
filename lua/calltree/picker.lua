local M = {}

---@class calltree.Offer
---@field title string
---@field choices { label: string, place: calltree.Place }[]
---@field origin { name: string }

--- Lets the user choose among a search's hits, with whatever provides `vim.ui.select`.
---@param offer calltree.Offer
function M.choose(offer)
  local options = {
    prompt = offer.title,
    kind = "calltree",
    format_item = function(choice)
      return choice.label
    end,
  }
  vim.ui.select(offer.choices, options, function(choice)
    if choice then
      vim.fn["calltree#jump#to"](choice.place, offer.origin.name)
    end
  end)
end

return M
