package dev.fairtick.examples.bench;

import dev.fairtick.examples.bench.messages.Connect;
import dev.fairtick.examples.bench.messages.KeepAlive;
import dev.fairtick.examples.bench.messages.Welcome;
import dev.fairtick.examples.scorerace.KeyFiles;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.examples.scorerace.messages.PlayerInput;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.protocol.MatchSuccess;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.Provider;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** The least that answers score-race's bots on one Netty thread: no matches, tickets, checks or fairness. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its channel.
final class NettyBaseline {
    private final Set<Peer> peers = new LinkedHashSet<>();
    private final MessageBuilder out = new MessageBuilder();
    private final int tickMs;
    private int tick;

    private NettyBaseline(int tickMs) {
        this.tickMs = tickMs;
    }

    static void start(Options options, KeyFiles keys, int port)
            throws IOException, GeneralSecurityException, InterruptedException {
        SslContext tls = options.key == Options.Key.NONE ? null : tls(options.tlsProvider, keys);
        NettyBaseline server = new NettyBaseline(options.tickMs);
        EventLoopGroup loop =
                new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory("netty-loop"), NioIoHandler.newFactory());
        loop.scheduleAtFixedRate(server::tick, 0, options.tickMs, TimeUnit.MILLISECONDS);
        new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        if (tls != null) {
                            channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                        }
                        channel.pipeline().addLast(server.new Peer(channel));
                    }
                })
                .bind("127.0.0.1", port)
                .sync();
    }

    private static SslContext tls(TlsProvider provider, KeyFiles keys) throws IOException, GeneralSecurityException {
        Provider chosen = provider.newContext().getProvider();
        return SslContextBuilder.forServer(keys.managers())
                .sslContextProvider(chosen)
                .build();
    }

    private void tick() {
        tick++;
        for (Peer peer : peers) {
            peer.write(GameState.of(out, tick, tick, peer.score, 0));
            peer.channel.flush();
        }
    }

    private final class Peer extends ByteToMessageDecoder {
        private final Channel channel;
        private boolean pastPreamble;
        private long received;
        private int score;

        Peer(Channel channel) {
            this.channel = channel;
        }

        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> unused) {
            if (in.readableBytes() < Integer.BYTES) {
                return;
            }
            if (!pastPreamble) {
                pastPreamble = true;
                in.skipBytes(Integer.BYTES);
            } else if (in.readableBytes() - Integer.BYTES >= in.getIntLE(in.readerIndex())) {
                handle(in.readSlice(in.readIntLE()).nioBuffer());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }

        @Override
        protected void handlerRemoved0(ChannelHandlerContext context) {
            context.executor().execute(() -> peers.remove(this));
        }

        void write(MessageBuilder message) {
            byte[] bytes = message.sizedByteArray();
            channel.write(channel.alloc()
                    .buffer(Integer.BYTES + bytes.length)
                    .writeIntLE(bytes.length)
                    .writeBytes(bytes));
        }

        private void handle(ByteBuffer message) {
            PlayerInput input = PlayerInput.getRootAsPlayerInput(message);
            if (input.opcode() == PlayerInput.OPCODE) {
                score += input.newScore();
                received++;
            } else if (input.opcode() == Connect.OPCODE) {
                peers.add(this);
                write(out.end(Welcome.createWelcome(out, Welcome.OPCODE)));
                // A client sends no input before this.
                MatchSuccess.startMatchSuccess(out);
                MatchSuccess.addTickRate(out, tickMs);
                MatchSuccess.addOpcode(out, MatchSuccess.OPCODE);
                write(out.end(MatchSuccess.endMatchSuccess(out)));
            } else {
                write(out.end(KeepAlive.createKeepAlive(out, KeepAlive.OPCODE, true, received)));
            }
        }
    }
}
