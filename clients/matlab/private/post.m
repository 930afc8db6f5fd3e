function replies = post(target, method, request, wait_s)
%POST Sends a request as JSON, and gives the replies, of which a stream has one on each line.
%   It gives up after WAIT_S, unless that is 0. It runs curl, since Octave's webwrite cannot send JSON, and MATLAB's
%   neither reads a stream nor shows a refusal's text.
  if isstruct(target)
    request.twin_id = target.id;
    target = target.url;
  end
  url = [regexprep(char(target), '/+$', ''), '/simtwin.v1.TwinService/', method];
  [folder, cleanup] = scratch_folder(); %#ok<ASGLU>
  files = fullfile(folder, {'request', 'headers', 'reply'});
  write_text(files{1}, jsonencode(request));
  write_text(files{3}, '');

  % On the command line, other users could read the token.
  headers = sprintf('content-type: application/json\n');
  if ~isempty(getenv('TWIN_TOKEN'))
    headers = sprintf('%sauthorization: Bearer %s\n', headers, getenv('TWIN_TOKEN'));
  end
  write_text(files{2}, headers);
  [status, said] = run_program('curl', {'--silent', '--show-error', '--no-buffer', '--globoff', ...
    '--noproxy', 'localhost,127.0.0.1,::1', '--max-time', num2str(wait_s), '--data-binary', ['@', files{1}], ...
    '--header', ['@', files{2}], '--output', files{3}, '--url', url});
  timed_out = 28;
  lines = regexp(read_text(files{3}), '[^\n]+(?=\n)', 'match');
  if ~(status == timed_out && wait_s > 0) && (status ~= 0 || isempty(lines) || lines{1}(1) ~= '{')
    error('twin:UNAVAILABLE', 'No twin answers at %s; start `twin serve`, and give its HTTP port. %s', ...
      target, strtrim(said));
  end
  replies = cellfun(@decode, lines, 'UniformOutput', false);
end

function reply = decode(line)
  reply = jsondecode(line);
  refusal = reply;
  if isfield(reply, 'error')
    refusal = reply.error;
  end
  if all(isfield(refusal, {'status', 'message'}))
    error(['twin:', refusal.status], '%s', refusal.message);
  end
end

function write_text(path, text)
  file = fopen(path, 'w', 'n', 'UTF-8');
  fprintf(file, '%s', text);
  fclose(file);
end

function text = read_text(path)
  file = fopen(path, 'r', 'n', 'UTF-8');
  text = fread(file, [1, Inf], '*char');
  fclose(file);
end
