function window = twin_kpis(twin, blocks)
%TWIN_KPIS The statistics and KPIs of the last whole window.
%   WINDOW = TWIN_KPIS(TWIN, BLOCKS) takes windows of BLOCKS, by default 100, which end at multiples of that length.
%   WINDOW is the API's WindowStatistics: WINDOW.kpis are everybody's, and WINDOW.users{k}.kpis and
%   WINDOW.slices{k}.kpis those of each. A twin with no traffic and no cells has only statistics of rates.
  if nargin < 2
    blocks = 100;
  end
  if ~isnumeric(blocks) || ~isscalar(blocks) || ~(blocks >= 1) || mod(blocks, 1) ~= 0
    error('twin:arguments', 'A window is a whole number of blocks, 1 or more.');
  end
  reply = twin_call(twin, 'GetTwin');
  done = str2double(reply.twin.next_block);
  if done < blocks
    error('twin:FAILED_PRECONDITION', 'The twin has run %d blocks, fewer than a window of %d.', done, blocks);
  end
  start = struct('epoch', reply.twin.epoch, 'block', sprintf('%d', (floor(done / blocks) - 1) * blocks));
  request = struct('start', start, 'omit_frames', true, 'window', struct('blocks', blocks));

  % The window is in the history already, but a subscription does not end by itself.
  for wait_s = 0.1 * 2 .^ (0:8)
    for message = post(twin, 'Subscribe', request, wait_s)
      if isfield(message{1}, 'window')
        window = with_numbers(message{1}.window);
        return
      end
    end
  end
  error('twin:DEADLINE_EXCEEDED', 'The server sent no window; try a shorter one.');
end

% JSON has integers of 64 bits as text, and a list of structs decodes as an array or a cell array, by its fields.
function value = with_numbers(value)
  for name = fieldnames(value)'
    field = value.(name{1});
    if any(strcmp(name{1}, {'users', 'slices', 'cells'}))
      value.(name{1}) = cellfun(@with_numbers, as_cells(field), 'UniformOutput', false)';
    elseif isstruct(field)
      value.(name{1}) = with_numbers(field);
    elseif ischar(field) && ~any(strcmp(name{1}, {'id', 'name', 'slice', 'cell'}))
      value.(name{1}) = str2double(field);
    end
  end
end
