function [status, said] = run_program(program, words)
%RUN_PROGRAM Runs a program with each word as one argument, and gives all that it printed.
  words = [{program}, words];
  if ispc
    if any(~cellfun(@isempty, regexp(words, '[%&|<>^!\r\n]', 'once')))
      error('twin:arguments', 'On Windows, a name or a value cannot contain any of %% & | < > ^ !.');
    end
    command = strjoin(strcat('"', strrep(words, '"', '\"'), '"'), ' ');
  else
    command = strjoin(strcat('''', strrep(words, '''', '''\'''''), ''''), ' ');
    if ~exist('OCTAVE_VERSION', 'builtin')
      % MATLAB puts its own libraries first, which other programs cannot use.
      command = ['LD_LIBRARY_PATH= ', command];
    end
  end
  [status, said] = system([command, ' 2>&1']);
end
