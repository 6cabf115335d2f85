"""What a user asks for. Jobs check their arguments; the layers below trust theirs."""
