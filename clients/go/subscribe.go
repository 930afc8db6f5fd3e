// Prints the sum rate of ten blocks, with code generated from the protos alone. See docs/clients.md.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"
	simtwin "simtwin/v1"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: subscribe HOST:PORT")
	}
	connection, err := grpc.Dial(os.Args[1], grpc.WithInsecure())
	if err != nil {
		log.Fatal(err)
	}
	defer connection.Close()

	call := context.Background()
	if token := os.Getenv("TWIN_TOKEN"); token != "" {
		call = metadata.AppendToOutgoingContext(call, "authorization", "Bearer "+token)
	}
	stream, err := simtwin.NewTwinServiceClient(connection).Subscribe(call, &simtwin.SubscribeRequest{})
	if err != nil {
		log.Fatal(err)
	}
	for count := 0; count < 10; {
		message, err := stream.Recv()
		if err == io.EOF {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		if frame := message.GetFrame(); frame != nil {
			fmt.Printf("block %d: %.2f bit/s/Hz\n", frame.Block, frame.SumRateBpsHz)
			count++
		}
	}
}
