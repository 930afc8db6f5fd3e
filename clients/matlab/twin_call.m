function reply = twin_call(target, method, request)
%TWIN_CALL Makes any call of the API that has one reply.
%   REPLY = TWIN_CALL(TWIN, METHOD, REQUEST) fills in the twin's id; TWIN_CALL(URL, ...) does not. REQUEST and REPLY are
%   structs with the fields of protos/simtwin/v1/service.proto, in which integers of 64 bits come as text.
%
%   A refusal is an error whose identifier is its status, such as twin:NOT_FOUND.
  if nargin < 3
    request = struct();
  end
  replies = post(target, char(method), request, 0);
  reply = replies{1};
end
