-- Drives `verify lsp` through Neovim's own client. Columns here are bytes.
local function diagnostic(code)
  local function first() return vim.diagnostic.get(0)[1] end
  assert(vim.wait(20000, function() return first() and first().code == code end), 'no diagnostic ' .. code)
  return first()
end

local function ask(method, parameters)
  return select(2, next(vim.lsp.buf_request_sync(0, method, parameters, 20000))).result
end

local function at(column)
  vim.api.nvim_win_set_cursor(0, { 2, column })
  return vim.lsp.util.make_position_params(0, 'utf-16')
end

local ok, problem = pcall(function()
  vim.lsp.buf_attach_client(0, vim.lsp.start_client({ name = 'verify', cmd = { vim.env.VERIFY, 'lsp' } }))
  local name = #'/* 🙂 */ assert '
  assert(diagnostic('undeclared-name').col == name, 'the error is misplaced')

  local here = at(name)
  local range = { start = here.position, ['end'] = here.position }
  local fixes = ask('textDocument/codeAction', { textDocument = here.textDocument, range = range, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, 'utf-16')
  assert(vim.fn.getline(2) == '/* 🙂 */ assert größe == 2;', 'the fix is misapplied')

  assert(diagnostic('assert').col == #'/* 🙂 */ ', 'the failure is misplaced')
  assert(ask('textDocument/hover', at(name)).contents.value:find('größe = 1'), 'no counterexample')
  assert(ask('textDocument/definition', at(name)).range.start.character == 4, 'no definition')
  assert(#ask('textDocument/semanticTokens/full', { textDocument = here.textDocument }).data > 0, 'no tokens')
end)
if not ok then io.stderr:write(tostring(problem), '\n') end
vim.cmd(ok and 'qall!' or 'cquit')
