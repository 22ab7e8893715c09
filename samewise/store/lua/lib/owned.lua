-- Loads `query` by arg.query, and ends the script unless it exists and belongs to arg.annotator, if given.

local query = load_query(arg.query)
if not query then
  return fail('UnknownQuery', 'There is no query ' .. cjson.encode(arg.query) .. '.')
elseif arg.annotator and arg.annotator ~= query.annotator then
  return fail('NotYours', 'This query was handed to another annotator.')
end
