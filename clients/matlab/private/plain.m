function values = plain(values)
%PLAIN Turns MATLAB's "strings" among arguments into 'characters'.
  for i = find(cellfun(@isstring, values))
    values{i} = char(values{i});
  end
end
