package org.apache.beam.sdk.fn.server;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.beam.model.pipeline.v1.Endpoints.ApiServiceDescriptor;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.BindableService;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Server;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.ServerInterceptors;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.netty.NettyServerBuilder;

/**
 * Stands before Beam's class of this name on the class path of cluster.sh.
 *
 * <p>Beam's servers listen on every interface, whatever --job-host says, and whoever reaches the
 * job server can run any command. These listen on loopback.
 */
public class ServerFactory {
  private static final String HOST = "127.0.0.1";

  private final Supplier<Integer> ports;

  private ServerFactory(Supplier<Integer> ports) {
    this.ports = ports;
  }

  public static ServerFactory createDefault() {
    return new ServerFactory(() -> 0);
  }

  public static ServerFactory createWithPortSupplier(Supplier<Integer> ports) {
    return new ServerFactory(ports);
  }

  /** Serves on the next port, and puts the address in chosen. */
  public Server allocateAddressAndCreate(List<BindableService> services, ApiServiceDescriptor.Builder chosen)
      throws IOException {
    Server server = serve(services, ports.get());
    chosen.setUrl(HOST + ":" + server.getPort());
    return server;
  }

  /** Serves on the port of an address. */
  public Server create(List<BindableService> services, ApiServiceDescriptor address) throws IOException {
    return serve(services, URI.create("//" + address.getUrl()).getPort());
  }

  private static Server serve(List<BindableService> services, int port) throws IOException {
    NettyServerBuilder builder = NettyServerBuilder.forAddress(new InetSocketAddress(HOST, port));
    for (BindableService service : services) {
      // The interceptor tells a service which worker is calling.
      builder.addService(ServerInterceptors.intercept(service, GrpcContextHeaderAccessorProvider.interceptor()));
    }
    return builder.maxInboundMessageSize(Integer.MAX_VALUE).permitKeepAliveTime(20, TimeUnit.SECONDS).build().start();
  }
}
