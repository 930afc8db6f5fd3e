function items = as_cells(list)
%AS_CELLS A decoded list of objects as a row of cells. It comes as an array if all have the same fields.
  if ~iscell(list)
    list = num2cell(list);
  end
  items = reshape(list, 1, []);
end
