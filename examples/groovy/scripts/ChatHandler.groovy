import dev.fairtick.protocol.Chat

def validate(Chat ignored) {
    !player.paused
}

def on(Chat chat) {
    player.passthrough(chat)
}
