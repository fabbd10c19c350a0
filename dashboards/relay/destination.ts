/** A server that is kept up to date from a run file. Sending anything twice does no harm. */
export interface Destination {
  /** Sends some of what the server lacks, and says whether there was any. After a failure, call it again. */
  advance(): Promise<boolean>;
}

/** What a server or its client library said, on one short line, without the secrets that it may have echoed. */
export function withoutSecrets(message: string, secrets: readonly string[]): string {
  const forms = secrets
    .filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)]);
  const hidden = forms.reduce((text, form) => text.replaceAll(form, "***"), message);
  return hidden
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, 300);
}
