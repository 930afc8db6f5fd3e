// Prints the sum rate of ten blocks, with code generated from the protos alone. See docs/clients.md.
#include <grpcpp/grpcpp.h>

#include <cinttypes>
#include <cstdio>
#include <cstdlib>

#include "simtwin/v1/service.grpc.pb.h"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: subscribe HOST:PORT\n", stderr);
    return 1;
  }
  auto twins = simtwin::v1::TwinService::NewStub(grpc::CreateChannel(argv[1], grpc::InsecureChannelCredentials()));
  grpc::ClientContext call;
  if (const char* token = std::getenv("TWIN_TOKEN")) {
    call.AddMetadata("authorization", std::string("Bearer ") + token);
  }

  auto stream = twins->Subscribe(&call, simtwin::v1::SubscribeRequest());
  simtwin::v1::SubscribeResponse message;
  int count = 0;
  while (stream->Read(&message)) {
    if (message.has_frame() && count < 10) {
      std::printf("block %" PRIu64 ": %.2f bit/s/Hz\n", message.frame().block(), message.frame().sum_rate_bps_hz());
      if (++count == 10) call.TryCancel();
    }
  }
  grpc::Status status = stream->Finish();
  if (count == 10 || status.ok()) return 0;
  std::fprintf(stderr, "status %d: %s\n", status.error_code(), status.error_message().c_str());
  return 1;
}
