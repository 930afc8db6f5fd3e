function [result, H] = twin_step(twin, blocks)
%TWIN_STEP Runs blocks of a twin that is in lockstep or paused.
%   RESULT = TWIN_STEP(TWIN, BLOCKS) runs BLOCKS, by default 1. RESULT has
%     block, time_s, sum_rate_bps_hz                  [blocks, 1]
%     id                                              {users, 1}
%     power_w, sinr_db, rate_bps_hz, throughput_bps   [users, blocks], NaN where a value or a user is absent
%     phases_rad                                      [layers, atoms, blocks], of the first cell
%     frames                                          {blocks, 1}, with every field of each frame
%     finished                                        whether the run has ended
%
%   [RESULT, H] = TWIN_STEP(...) also gives the base station's channels for the coming block, [users, atoms], in the
%   order of the antennas. RESULT.next_id names the rows. With BLOCKS = 0 it only looks.
  if nargin < 2
    blocks = 1;
  end
  reply = twin_call(twin, 'Step', struct('blocks', blocks, 'include_next_csi', nargout > 1));
  frames = as_cells(reply.frames)';
  result.block = cellfun(@(frame) str2double(frame.block), frames);
  result.time_s = cellfun(@(frame) frame.time_s, frames);
  result.sum_rate_bps_hz = cellfun(@(frame) frame.sum_rate_bps_hz, frames);
  result = add_users(result, frames);
  result.phases_rad = phases_of(twin, frames);
  result.frames = frames;
  result.finished = reply.finished;
  [H, result.next_id] = channels_of(reply);
end

function result = add_users(result, frames)
  users = {};
  columns = [];
  for t = 1:numel(frames)
    users = [users, as_cells(frames{t}.users)]; %#ok<AGROW>
    columns(end + 1:numel(users)) = t;
  end
  ids = cellfun(@(user) user.id, users, 'UniformOutput', false);
  result.id = reshape(unique(ids, 'stable'), [], 1);
  [~, rows] = ismember(ids, result.id);
  for name = {'power_w', 'sinr_db', 'rate_bps_hz', 'throughput_bps'}
    values = nan(numel(result.id), numel(frames));
    for i = find(cellfun(@(user) isfield(user, name{1}), users))
      values(rows(i), columns(i)) = users{i}.(name{1});
    end
    result.(name{1}) = values;
  end
end

function phases_rad = phases_of(twin, frames)
  [shape, levels] = stack_of(twin, '');
  phases_rad = nan([shape, numel(frames)]);
  for t = find(cellfun(@(frame) isfield(frame, 'configuration'), frames))'
    listed = frames{t}.configuration.phases_rad;
    if levels > 0
      listed = frames{t}.configuration.phase_indices * 2 * pi / levels;
    end
    phases_rad(:, :, t) = reshape(listed, fliplr(shape)).';
  end
end

function [H, ids] = channels_of(reply)
  H = [];
  ids = cell(0, 1);
  if ~isfield(reply, 'next_csi')
    return
  end
  users = as_cells(reply.next_csi.users);
  antennas = inf(size(users));
  for k = find(cellfun(@(user) isfield(user, 'antenna'), users))
    antennas(k) = users{k}.antenna;
  end
  [~, order] = sort(antennas);
  for user = users(order)
    ids{end + 1, 1} = user{1}.id; %#ok<AGROW>
    row = complex(user{1}.channel.real, user{1}.channel.imag);
    H(numel(ids), 1:numel(row)) = row; %#ok<AGROW>
  end
end
