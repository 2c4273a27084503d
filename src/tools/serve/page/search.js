// Asking the server for a search.

/** By this the server knows which search a new one replaces. */
const PAGE = crypto.randomUUID();

async function* lines(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let start = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const [first, ...later] = chunk.value.split("\n");
    start += first;
    for (const part of later) {
      yield start;
      start = part;
    }
  }
}

/** The events of a search. All but `read` are its end. Aborting `signal` ends it on the server. */
export async function* search({ name, text, timeout }, signal) {
  try {
    const address = `/prove?${new URLSearchParams({ page: PAGE, name, timeout })}`;
    const response = await fetch(address, { method: "POST", body: text, signal });
    if (!response.ok) {
      yield { event: "failure", message: `The server refuses: ${await response.text()}` };
      return;
    }
    for await (const line of lines(response.body)) {
      const event = JSON.parse(line);
      yield event;
      if (event.event !== "read") return;
    }
  } catch {
    // To the user, a connection that fails is the same as one that ends too early.
  }
  const message = "The server does not answer. Start finis serve again, then press Prove.";
  yield { event: "failure", message };
}
