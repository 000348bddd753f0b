import java.nio.file.*;
import java.util.*;
import org.antlr.v4.runtime.*;

/**
 * `Timer NAME START FILE…` prints the milliseconds of the first round with the generated lexer and
 * parser, and the least microseconds to make the tree of every file once they are warm.
 */
public class Timer {
    public static void main(String[] arguments) throws Exception {
        List<String> texts = new ArrayList<>();
        for (int i = 2; i < arguments.length; i++) texts.add(Files.readString(Path.of(arguments[i])));
        long began = System.nanoTime(), cold = 0, least = Long.MAX_VALUE;
        var newLexer = Class.forName(arguments[0] + "Lexer").getConstructor(CharStream.class);
        var newParser = Class.forName(arguments[0] + "Parser").getConstructor(TokenStream.class);
        var start = newParser.getDeclaringClass().getMethod(arguments[1]);
        while (System.nanoTime() - began < cold + 10_000_000_000L) {
            long before = System.nanoTime();
            for (String text : texts) {
                Lexer lexer = (Lexer) newLexer.newInstance(CharStreams.fromString(text));
                Parser parser = (Parser) newParser.newInstance(new CommonTokenStream(lexer));
                start.invoke(parser);
                if (parser.getNumberOfSyntaxErrors() > 0) throw new Error("rejected");
            }
            least = Math.min(least, System.nanoTime() - before);
            if (cold == 0) cold = System.nanoTime() - began;
        }
        System.out.println(cold / 1_000_000 + " | " + least / 1000);
    }
}
