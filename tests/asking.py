"""Running a command with the answers that it offers, as a user would."""


class Asking:
    """A command, and the one question on a topic that it raises."""

    def __init__(self, cli, topic, *arguments):
        self._cli, self._arguments = cli, [*arguments, "--json"]
        self.run = cli(*self._arguments)
        (self.question,) = [q for q in self.run.json["questions"] if q["id"].startswith(topic)]
        assert "--" not in self.question["text"]
        assert self.run.code == 2 if self.question["blocks"] else self.run.json["provisional"]
        for answer in self.question["answers"]:
            self._insist_settles(answer)

    def _insist_settles(self, answer):
        again = self._cli(*self._arguments, *answer["options"])
        still_open = again.json["questions"]
        assert self.question["id"] not in [question["id"] for question in still_open], answer
        assert again.code != 2 or any(question["blocks"] for question in still_open), again

    @property
    def offers(self):
        """The arguments of each answer but the one that accepts, as one text."""
        options = (answer["options"] for answer in self.question["answers"])
        return [" ".join(words) for words in options if words[0] != "--accept"]

    def answered(self, number):
        """The JSON of the command under an answer that leaves nothing to ask."""
        done = self._cli(*self._arguments, *self.question["answers"][number]["options"])
        assert (done.code, done.json["questions"]) == (0, []), done
        return done.json

    def levels(self, number):
        return self.answered(number)["allocation"]
