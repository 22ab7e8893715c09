-- Ends the script unless the project exists.

if not project.format then
  return fail('UnknownProject', 'There is no project ' .. project_id .. '.')
end
