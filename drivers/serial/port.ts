import { withDeadline } from "../deadline.js";

export interface PortAddress {
  path: string;
  baudRate: number;
}

export interface PortListener {
  /** Bytes as Latin-1, in pieces of any size. */
  data(text: string): void;
  /** Not to be relied on: a vanished peer often gives no sign. */
  lost(reason: string): void;
}

export interface Port {
  write(text: string): void;
  close(): Promise<void>;
}

export type OpenPort = (address: PortAddress, listener: PortListener) => Promise<Port>;

const OPEN_SECONDS = 10;

function explain({ message }: Error): string {
  if (/no such file|file not found/i.test(message))
    return "there is no such port (octorig doctor lists them)";
  if (/permission denied/i.test(message)) return "permission denied (on Linux, join the group dialout)";
  if (/lock|busy|access denied/i.test(message)) return "the port is in use by another program";
  return message;
}

/** 8N1 with no flow control, held exclusively. */
export const openSerialPort: OpenPort = async (address, listener) => {
  const { SerialPort } = await import("serialport");
  const port = new SerialPort({ ...address, autoOpen: false });
  const opened = new Promise<void>((resolve, reject) =>
    port.open((error) => (error ? reject(new Error(explain(error))) : resolve())),
  );
  await withDeadline(opened, OPEN_SECONDS, "the port did not open");
  port.on("data", (bytes: Buffer) => listener.data(bytes.toString("latin1")));
  port.on("error", (error) => listener.lost(error.message));
  port.on("close", () => listener.lost("the port was disconnected"));
  return {
    write(text) {
      // A write to a closed port would wait for ever for it to open.
      if (port.isOpen) port.write(text, "latin1");
    },
    async close() {
      port.removeAllListeners("close");
      if (port.isOpen) await new Promise((resolve) => port.close(resolve));
    },
  };
};
