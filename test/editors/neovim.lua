-- Works in the shop as a person would, and prints what Neovim had at each step.
local seen = {}
local function wait_for(holds) assert(vim.wait(240000, holds, 50), 'Nothing came.') end
local function line() return vim.api.nvim_get_current_line() end
local function type_line(text, column)
  vim.api.nvim_buf_set_lines(0, 0, 1, false, { text })
  vim.api.nvim_win_set_cursor(0, { 1, (text:find(column, 1, true)) })
end

vim.secure.trust({ action = 'deny', path = '.' })
vim.cmd.edit('views/edit.hbs')
vim.wait(500)
seen.untrusted = #vim.lsp.get_clients({ _uninitialized = true })

vim.secure.trust({ action = 'allow', path = '.' })
vim.cmd.edit('views/shelf.hbs')
type_line('😀 {{haeding}}', 'haeding')
wait_for(function() return #vim.diagnostic.get(0) > 0 end)
local diagnostic = vim.diagnostic.get(0)[1]
seen.marked = line():sub(diagnostic.col + 1, diagnostic.end_col)

vim.lsp.buf.code_action({ apply = true })
wait_for(function() return #vim.diagnostic.get(0) == 0 end)
seen.fixed = line()

type_line('😀 {{#each books}}{{author. ', '. ')
local at = vim.lsp.util.make_position_params(0, 'utf-16')
local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/completion', at, 240000))
seen.offered = vim.tbl_map(function(item) return item.label end, answer.result)

type_line('😀 {{urlFor "About"}}', 'About')
vim.lsp.buf.rename('Story')
wait_for(function() return line():find('Story') end)
vim.cmd('silent wall')

wait_for(function()
  local _, found = next(vim.lsp.buf_request_sync(0, 'textDocument/definition', vim.lsp.util.make_position_params(0, 'utf-16'), 240000))
  seen.definition = found.result[1] and vim.fs.basename(found.result[1].uri)
  return seen.definition
end)
io.stdout:write(vim.json.encode(seen))
