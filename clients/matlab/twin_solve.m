function result = twin_solve(H, varargin)
%TWIN_SOLVE Phases, powers and rates for your channels. It needs no server.
%   RESULT = TWIN_SOLVE(H) solves H, which is [users, atoms] or [users, atoms, blocks]. Its rows are h^H, with the
%   path loss. RESULT has the fields phases_rad, power_w, sinr_db, rate_bps_hz, sum_rate_bps_hz, W1 and W.
%
%   RESULT = TWIN_SOLVE(H, NAME, VALUE, ...) takes
%     'scenario', 'preset', 'method'  as `twin solve` does
%     'phases_rad', 'power_w'         your own configuration, which is scored as given_sum_rate_bps_hz and so on
%     any key of a scenario           such as 'radio.power_dbm', 20
%
%   The program is the one that the environment variable TWIN names, or else `twin` on the path.
  if ~isnumeric(H) || isempty(H) || mod(numel(varargin), 2) ~= 0 || ~iscellstr(plain(varargin(1:2:end)))
    error('twin:arguments', 'Give a matrix of channels, and then pairs of a name and a value.');
  end
  [folder, cleanup] = scratch_folder(); %#ok<ASGLU>
  H = double(full(H)); %#ok<NASGU>
  save(fullfile(folder, 'H.mat'), 'H', '-v7');
  words = {'solve', fullfile(folder, 'H.mat'), '--out', fullfile(folder, 'result.mat')};
  given = struct();
  for pair = reshape(plain(varargin), 2, [])
    [name, value] = pair{:};
    switch name
      case {'scenario', 'preset', 'method'}
        words = [words, {['--', name], value}]; %#ok<AGROW>
      case {'phases_rad', 'power_w'}
        given.(name) = value;
      otherwise
        words = [words, {'--set', [name, '=', jsonencode(value)]}]; %#ok<AGROW>
    end
  end
  if ~isempty(fieldnames(given))
    save(fullfile(folder, 'given.mat'), '-struct', 'given', '-v7');
    words = [words, {'--phases', fullfile(folder, 'given.mat')}];
  end

  program = getenv('TWIN');
  if isempty(program)
    program = 'twin';
  end
  [status, said] = run_program(program, words);
  said = strrep(said, [folder, filesep], '');
  if status == 2
    error('twin:refused', '%s', strtrim(said));
  elseif status ~= 0
    error('twin:program', '%s did not run; install it, or name it with setenv(''TWIN'', PATH). %s', program, said);
  end
  for line = regexp(said, '(?<=^warning: )[^\r\n]*', 'match', 'lineanchors')
    warning('twin:advice', '%s', line{1});
  end
  result = load(fullfile(folder, 'result.mat'));
  result.notes = regexp(said, '(?<=^note: )(?!wrote)[^\r\n]*', 'match', 'lineanchors')';
end
