function block = twin_apply(twin, varargin)
%TWIN_APPLY Applies commands between two blocks, all or none.
%   BLOCK = TWIN_APPLY(TWIN, NAME, FIELDS, ...) gives the first block that they affect. For example:
%     twin_apply(twin, 'set_weight', struct('id', 'u3', 'weight', 4));
%
%   A field `cell` says which cell a command is for.
  if isempty(varargin) || mod(numel(varargin), 2) ~= 0 || ~all(cellfun(@isstruct, varargin(2:2:end)))
    error('twin:arguments', 'Give pairs of a command''s name and a struct of its fields.');
  end
  commands = {};
  for pair = reshape(plain(varargin), 2, [])
    [name, fields] = pair{:};
    command = struct();
    if isfield(fields, 'cell')
      command.cell = fields.cell;
      fields = rmfield(fields, 'cell');
    end
    command.(name) = fields;
    commands{end + 1} = command; %#ok<AGROW>
  end
  reply = twin_call(twin, 'Apply', struct('commands', {commands}));
  block = str2double(reply.effective.block);
end
