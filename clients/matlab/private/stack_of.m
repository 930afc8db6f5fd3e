function [shape, levels] = stack_of(twin, cell_id)
%STACK_OF The [layers, atoms] of a cell, by default the first, and its number of phases, which is 0 if continuous.
  stack = twin.scenario.metasurface;
  if isfield(twin.scenario, 'cells') && ~isempty(twin.scenario.cells)
    cells = as_cells(twin.scenario.cells);
    own = cells(cellfun(@(one) isempty(cell_id) || strcmp(one.id, cell_id), cells));
    if ~isempty(own) && isfield(own{1}, 'metasurface')
      for name = fieldnames(own{1}.metasurface)'
        stack.(name{1}) = own{1}.metasurface.(name{1});
      end
    end
  end
  shape = [stack.layers, stack.atoms_x * stack.atoms_y];
  levels = (stack.phase_bits > 0) * 2 ^ stack.phase_bits;
end
