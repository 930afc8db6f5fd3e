function block = twin_impose(twin, phases_rad, cell_id)
%TWIN_IMPOSE Takes the phases away from the optimizer, which still chooses the powers.
%   BLOCK = TWIN_IMPOSE(TWIN, PHASES_RAD) takes [layers, atoms], and gives the first block that they affect. In a twin
%   of several cells, TWIN_IMPOSE(TWIN, PHASES_RAD, CELL_ID) names one.
%
%   TWIN_APPLY(TWIN, 'release', struct()) gives them back.
  fields = struct();
  if nargin < 3
    cell_id = '';
  else
    fields.cell = cell_id;
  end
  [shape, levels] = stack_of(twin, cell_id);
  if ~isreal(phases_rad) || ~isequal(size(phases_rad), shape) || ~all(isfinite(phases_rad(:)))
    error('twin:arguments', 'The phases must be finite radians, %d layers x %d atoms.', shape);
  end
  listed = double(reshape(phases_rad.', 1, []));
  steps = listed * levels / (2 * pi);
  if levels == 0
    fields.configuration.phases_rad = num2cell(listed);
  elseif all(abs(steps - round(steps)) * 2 * pi / levels <= 0.01)
    fields.configuration.phase_indices = num2cell(mod(round(steps), levels));
  else
    error('twin:arguments', 'This stack has %d phases; round yours to multiples of 2 pi / %d.', levels, levels);
  end
  block = twin_apply(twin, 'impose', fields);
end
