function twin = twin_connect(url, twin_id)
%TWIN_CONNECT A handle on a twin that a server has.
%   TWIN = TWIN_CONNECT(URL) gives the first twin of the server whose HTTP port is at URL, such as
%   'http://127.0.0.1:8080'. TWIN_CONNECT(URL, ID) gives another. TWIN.scenario has its scenario.
%
%   A server's token is taken from the environment variable TWIN_TOKEN.
  if nargin < 2
    twin_id = '';
  end
  reply = twin_call(url, 'GetTwin', struct('twin_id', twin_id));
  twin = struct('url', char(url), 'id', reply.twin.id, 'scenario', reply.twin.scenario);
end
