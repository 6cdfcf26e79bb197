package dev.fairtick.internal.spi;

/** A login whose authenticator can say at which server it has arrived, for the server to hold its ticket against. */
public interface AddressedLogin {
    void setServerName(String name);
}
