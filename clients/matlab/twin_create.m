function twin = twin_create(url, scenario)
%TWIN_CREATE Creates a twin that runs only when it is stepped.
%   TWIN = TWIN_CREATE(URL, SCENARIO) takes a struct with a scenario's keys; without it, the paper's set-up. Write a
%   list as a cell array, since MATLAB cannot tell a list of one from its only item.
%
%   TWIN_CALL(TWIN, 'DeleteTwin') deletes it.
  if nargin < 2
    scenario = struct();
  end
  reply = twin_call(url, 'CreateTwin', struct('scenario', scenario, 'clock', struct('mode', 'lockstep')));
  for problem = as_cells(reply.twin.warnings)
    if strcmp(problem{1}.severity, 'SEVERITY_WARNING')
      warning('twin:advice', '%s: %s', problem{1}.field, problem{1}.message);
    end
  end
  twin = twin_connect(url, reply.twin.id);
end
